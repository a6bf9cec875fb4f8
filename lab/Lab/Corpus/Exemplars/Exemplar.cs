using Reenact.Contracts;

namespace Reenact.Lab;

internal enum ExemplarEdit { None, HelloLeft, HelloRight, SquatReaching, SquatHandsAtChest, Clap, Shrug, Raised, ArmsDown, Point }

/// <summary>A stretch of a clip that shows an action plainly. exemplars.csv lists those that the model learns from.</summary>
/// <param name="Clip">A clip's name, or several joined by + that play one after the other.</param>
/// <param name="TurnDegrees">
/// How far to the left of the camera the body faces. A punch straight at the lens does not read.
/// </param>
/// <param name="Tempo">The playing speed; 1 is as captured.</param>
/// <param name="Size">How strong the edit is.</param>
internal sealed record Exemplar(
    string Action, string Clip, Range Frames, float TurnDegrees = 0, float Tempo = 1,
    ExemplarEdit Edit = ExemplarEdit.None, float Size = 1)
{
    private const int FewestFrames = 12, MostFrames = 300;

    /// <summary>A labelled stretch, cut evenly into exemplars of up to ten seconds.</summary>
    public static IEnumerable<Exemplar> From(LabelledSpan span, int frames)
    {
        if (frames < FewestFrames)
            throw new BadInputException(
                ErrorCodes.InvalidMotion,
                $"The {span.Action} in {span.Clip} lasts under 0.4 s; give a longer clip, or remove it.");
        var (count, first) = ((frames + MostFrames - 1) / MostFrames, span.Frames.Start.Value);
        return Enumerable.Range(0, count).Select(part => new Exemplar(
            span.Action, span.Clip, (first + part * frames / count)..(first + (part + 1) * frames / count)));
    }

    public static IReadOnlyList<Exemplar> Chosen()
    {
        using var table = new StreamReader(typeof(Exemplar).Assembly.GetManifestResourceStream("exemplars.csv")!);
        return CsvTable.Parse(table.ReadToEnd(), "exemplars.csv").ConvertAll(row => new Exemplar(
            row.Text("action"), row.Text("clip"), (int)row.Number("start_frame")..(int)row.Number("end_frame"),
            row.Number("turn_degrees"), row.Number("tempo"), Enum.Parse<ExemplarEdit>(row.Text("edit")), row.Number("size")));
    }
}
