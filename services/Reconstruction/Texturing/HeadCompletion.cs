using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Completes a head: hair behind a hairline, skin before it, and the neck's own rings below.</summary>
internal sealed class HeadCompletion
{
    /// <summary>Degrees from the front, and the height of short hair's edge there, in metres above the eyes.</summary>
    private static readonly (float Degrees, float Height)[] Hairline =
        [(0, 0.06f), (35, 0.055f), (55, 0.028f), (72, -0.005f), (85, 0.008f), (104, 0), (120, -0.05f), (145, -0.075f), (180, -0.08f)];

    private readonly Sheet sheet;
    private readonly HeadFrame head;
    private readonly Vector3 skin;
    private readonly bool longHair;

    public HeadCompletion(Sheet sheet, HeadFrame head, Vector3 complexion)
    {
        const int EnoughCells = 25;
        (this.sheet, this.head) = (sheet, head);
        var cheeks = sheet.SeenWhere((x, y) => Degrees(x) < 42 && Height(y) < -0.015f && Height(y) > head.Nose.Y - 0.008f);
        FaceSeen = cheeks.Count >= EnoughCells;
        skin = FaceSeen ? Tone.Median(cheeks) : complexion;

        var scalp = sheet.SeenWhere((x, y) => Height(y) > EdgeOfHair(Degrees(x)) + 0.012f);
        var unlikeSkin = scalp.FindAll(colour => Tone.Distance(colour, skin) > 30);
        Hair = unlikeSkin.Count > scalp.Count / 3 ? Tone.Dominant(unlikeSkin) : scalp.Count > 0 ? Tone.Dominant(scalp) : skin * 0.5f;

        var besideJaw = sheet.SeenWhere((x, y) => Degrees(x) > 60 && Height(y) < head.MouthCorner.Y && Height(y) > head.Chin.Y - 0.01f);
        longHair = besideJaw.Count >= EnoughCells
            && besideJaw.Count(colour => Tone.Distance(colour, Hair) < MathF.Min(35, Tone.Distance(colour, skin) / 2)) > 0.3f * besideJaw.Count;
    }

    public bool FaceSeen { get; }

    public Vector3 Hair { get; }

    public Grid<Vector3> Complete()
    {
        var neck = !FaceSeen ? null : RingColours.Of(
            [.. Enumerable.Range(0, sheet.Height).Select(row => sheet.Witnesses(row, (_, _) => 1).ToArray())], enough: sheet.Width / 12f);
        var strands = Strands();
        var guess = new Grid<Vector3>(sheet.Width, sheet.Height, (x, y) =>
        {
            var (degrees, height) = (Degrees(x), Height(y));
            var under = Vector3.Lerp(skin, neck?[y] ?? skin, Ramp.Smooth(head.Chin.Y + 0.015f, head.Chin.Y - 0.005f, height));
            var hairy = Ramp.Smooth(-0.007f, 0.007f, height - EdgeOfHair(degrees) + 0.004f * strands[x, y]);
            hairy = MathF.Max(hairy, longHair ? Ramp.Smooth(68, 80, degrees) : 0);
            var drawn = Vector3.Lerp(FaceSeen ? under : PlainFace.Paint(head, sheet.Around(x), height, under, Hair), Hair * (1 + 0.09f * strands[x, y]), hairy);
            // One side of a head is the best guess at the other.
            var mirror = sheet.Width - 1 - x;
            return Vector3.Lerp(drawn, sheet.Colour(mirror, y), Ramp.Smooth(0.3f, 0.9f, sheet.Confidence(mirror, y)));
        });
        return sheet.Meet(guess, 0.012f, _ => 1);
    }

    private static float Height(int row) => Unrolling.CrownMetres - (row + 0.5f) * Unrolling.CellMetres;

    private static float EdgeOfHair(float degrees)
    {
        var next = Math.Max(Array.FindIndex(Hairline, point => point.Degrees >= degrees), 1);
        var (from, to) = (Hairline[next - 1], Hairline[next]);
        return float.Lerp(from.Height, to.Height, (degrees - from.Degrees) / (to.Degrees - from.Degrees));
    }

    private float Degrees(int column) => float.RadiansToDegrees(MathF.Abs(sheet.Around(column)));

    /// <summary>Noise of about unit size, drawn out down the head.</summary>
    private Grid<float> Strands()
    {
        const float Persistence = 0.93f;
        var random = new Random(1);
        var noise = new Grid<float>(sheet.Width, sheet.Height);
        for (var y = 0; y < noise.Height; y++)
            for (var x = 0; x < noise.Width; x++)
                noise[x, y] = noise.Clamped(x, y - 1) * Persistence + (random.NextSingle() - 0.5f) * 1.3f;
        return noise;
    }
}
