using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Finds a hem by the outline: the garment above it leaves no gap between the legs, and at it the outline steps in or the
/// legs change colour.
/// </summary>
internal sealed class HemFinder
{
    private const float LevelStep = 0.02f;
    private const int Rows = 104;

    // Rows this far apart, about 3 cm, are compared across a possible hem.
    private const int Span = 4;

    // Colours are averaged over this many rows, which is longer than a print's motif.
    private const int Stretch = 8;

    // What shows a hem by itself: a step in the outline, in metres, or a change of the legs' colour, in Tone's units.
    private const float ClearStep = 0.095f, ClearColourChange = 42;

    private readonly Subject subject;
    private readonly Matte matte;
    private readonly Complexion skin;
    private readonly Labels labels;
    private readonly LegLines lines;
    private readonly Grid<bool> arms;
    private readonly Vector2 across;
    private readonly Row[] rows;

    private HemFinder(Reading reading, Complexion skin, LegLines lines)
    {
        (subject, matte, labels, this.skin, this.lines) = (reading.Subject, reading.WithBelongings, reading.Labels, skin, lines);
        var joints = lines.Joints;
        arms = new(subject.Width, subject.Height);
        foreach (var (elbow, wrist) in ((int, int)[])[(Joint.LeftElbow, Joint.LeftWrist), (Joint.RightElbow, Joint.RightWrist)])
            arms.Stroke(joints[elbow], Vector2.Lerp(joints[elbow], joints[wrist], 1.6f), 0.045f * Subject.PixelsPerMetre, true);
        var down = Vector2.Normalize(lines.At(0, 1.5f) + lines.At(1, 1.5f) - lines.At(0, 0) - lines.At(1, 0));
        across = new(down.Y, -down.X);
        rows = [.. Enumerable.Range(0, Rows).Select(row => Measure(row * LevelStep))];
    }

    /// <returns>Its level.</returns>
    public static float? Find(Reading reading, Complexion skin, LegLines lines)
    {
        // With both thighs raised, as in sitting, the outline says nothing; with one, only a hem near the knees is believed.
        const float NearKnees = 0.8f;
        var level = lines.HangingThighs == 0 ? null : new HemFinder(reading, skin, lines).Decide();
        return lines.HangingThighs == 2 || level >= NearKnees ? level : null;
    }

    private float? Decide()
    {
        const float HighestHem = 0.46f, LowestHem = 1.94f;
        var (first, last) = ((int)(HighestHem / LevelStep), (int)(LowestHem / LevelStep));
        // A fault in the matte can open a few rows, or a thin streak down a skirt, but trousers part for good.
        bool Closed(int row) =>
            rows[(first - Span)..(row - Span / 2)] is var above
            && above.All(line => line.Gap < 0.025f)
            && (above.Count(line => line.IsOpen) <= above.Length / 5 || Narrowing(row) > 1.3f * ClearStep);
        var evidence = Enumerable.Range(0, last + 1).Select(row => row >= first && Closed(row) ? Evidence(row) : 0).ToArray();
        // A jacket's edge or a bag can lie above the hem, so the lowest clear sign wins.
        var lowest = Array.FindLastIndex(evidence, strength => strength >= MathF.Max(1, evidence.Max() / 2));
        var hem = lowest < 0 ? -1 : Enumerable.Range(lowest - Span, Span + 1).MaxBy(row => evidence[row]);
        var parting = Enumerable.Range(first, last - first)
            .FirstOrDefault(row => rows[row..(row + Span)].All(line => line.IsOpen), last);
        if (Bridged(hem, parting))
            hem = parting;
        // The front of a hem is nearer the camera than the legs are, and so looks a little lower than it is.
        return hem < 0 ? null : (FrontEdge(hem, first) - 2) * LevelStep;
    }

    /// <summary>
    /// A hem may hang lower at the sides than where the legs come out. Of two legs the lower edge counts, since skin is
    /// easier to keep off the cloth than a print is to keep off the skin.
    /// </summary>
    private int FrontEdge(int hem, int first)
    {
        const int MostRise = 22;
        bool IsLeg(Vector3 colour, int side) => skin.Likeness(colour) > 0.25f || Tone.Distance(colour, Mean(side, hem + 1)) < 12;
        bool IsEdge(int side, int row) =>
            ColourChange(side, row) > ClearColourChange
            && IsLeg(Mean(side, row + 1), side)
            && skin.Likeness(Mean(side, row - Stretch)) < 0.1f;
        return Enumerable.Range(0, 2).Max(side => Enumerable.Range(hem - MostRise, MostRise + Span + 1)
            .Where(row => row >= first && IsEdge(side, row)).DefaultIfEmpty(hem).MaxBy(row => ColourChange(side, row)));
    }

    /// <summary>Cloth fills a long stretch between the legs.</summary>
    private bool Bridged(int from, int to)
    {
        const float AboveKnee = 0.9f, LongStretch = 0.4f;
        return rows[..to].Skip(Math.Max(from, (int)(AboveKnee / LevelStep))).Count(row => row.IsBridged) * LevelStep
            >= LongStretch;
    }

    /// <summary>How strongly a row looks like a hem; 1 is enough.</summary>
    private float Evidence(int row)
    {
        // Trousers and boots end low on the shin too, so a hem there counts only on a garment wider than two legs.
        var doubt = Ramp.Smooth(1.25f, 1.45f, row * LevelStep) * Ramp.Smooth(0.46f, 0.36f, rows[row - Span].Width);
        // A band or a cuff changes the colour too, but there the parser sees the same trousers above and below.
        var sameTrousers = Enumerable.Range(0, 2).All(side => ((int[])[row - 2 * Stretch, row + Stretch])
            .All(near => labels.At(lines.At(side, near * LevelStep)) == Label.Trousers));
        var colour = MathF.Min(ColourChange(row) / ClearColourChange, sameTrousers ? 0.4f : 1.5f);
        return (Narrowing(row) / ClearStep + colour) * (1 - doubt);
    }

    private float Narrowing(int row)
    {
        var (above, below) = (rows[row - Span], rows[row + Span]);
        var step = Vector2.Max(above.Margins - below.Margins, Vector2.Zero);
        // In a stride the gap opens by itself, and where one leg passes behind the other the outline narrows by itself.
        var opening = MathF.Max(below.Gap - above.Gap - 1.5f * MathF.Max(below.Apart - above.Apart, 0), 0);
        return (step.X + step.Y + opening / 2) * Ramp.Smooth(0.22f, 0.3f, above.Width);
    }

    /// <summary>On the leg that changes less.</summary>
    private float ColourChange(int row) => MathF.Min(ColourChange(0, row), ColourChange(1, row));

    private float ColourChange(int side, int row) => Tone.Distance(Mean(side, row - Stretch), Mean(side, row + 1));

    private Vector3 Mean(int side, int from) =>
        Enumerable.Range(from, Stretch)
            .Aggregate(Vector3.Zero, (sum, row) => sum + rows[Math.Clamp(row, 0, Rows - 1)].Colours[side]) / Stretch;

    private Row Measure(float level)
    {
        const int LegPixels = 10;
        Vector2[] legs = [lines.At(0, level), lines.At(1, level)];
        var outward = Vector2.Dot(legs[0] - legs[1], across) < 0 ? -across : across;
        var apart = Vector2.Distance(legs[0], legs[1]);
        var gap = Enumerable.Range(0, (int)apart).Count(step => !matte.Contains(Vector2.Lerp(legs[0], legs[1], step / apart)));
        var colours = Array.ConvertAll([.. legs, (legs[0] + legs[1]) / 2], (Vector2 leg) =>
            Enumerable.Range(-LegPixels, 2 * LegPixels)
                .Aggregate(Vector3.Zero, (sum, step) => sum + subject.Colours.At(leg + across * step)) / (2 * LegPixels));
        var margins = new Vector2(Reach(legs[0], outward), Reach(legs[1], -outward));
        return new(
            margins / Subject.PixelsPerMetre,
            Vector2.Dot(legs[0] - legs[1], outward) / Subject.PixelsPerMetre,
            gap / Subject.PixelsPerMetre,
            colours);
    }

    private int Reach(Vector2 from, Vector2 direction)
    {
        var pixels = 0;
        while (matte.Contains(from + direction * pixels) && !arms.At(from + direction * pixels))
            pixels++;
        return pixels;
    }

    /// <param name="Margins">Metres of the person outside each leg's bone.</param>
    /// <param name="Gap">Metres of background between the bones.</param>
    /// <param name="Colours">On the left leg, on the right, and between them.</param>
    private sealed record Row(Vector2 Margins, float Apart, float Gap, Vector3[] Colours)
    {
        public float Width => Margins.X + Apart + Margins.Y;

        public bool IsOpen => Gap > 0.008f;

        /// <summary>A trouser leg reaches about as far inside its bone as outside, so two of them could not meet here.</summary>
        public bool IsBridged =>
            Apart > MathF.Max(Margins.X + Margins.Y + 0.02f, 0.17f)
            && Colours[..2].Any(leg => Tone.Distance(leg, Colours[2]) < 20);
    }
}
