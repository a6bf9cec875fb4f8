using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Tells a garment that wraps both legs from trousers. It has no gap between the legs, and ends where the outline steps
/// in and the legs change colour. In doubt it is trousers: that mistake is the less ugly one.
/// </summary>
internal sealed class HemFinder
{
    private const float LevelStep = 0.02f;
    private const int Rows = 104;

    // Rows this far apart, about 3 cm, are compared across a possible hem.
    private const int Span = 4;

    private readonly Subject subject;
    private readonly Matte matte;
    private readonly Vector2[] joints;
    private readonly Grid<bool> arms;
    private readonly Vector2 across;
    private readonly Row[] rows;

    private HemFinder(Subject subject, Matte matte, Vector2[] joints)
    {
        (this.subject, this.matte, this.joints) = (subject, matte, joints);
        arms = new(subject.Width, subject.Height);
        foreach (var (elbow, wrist) in ((int, int)[])[(Joint.LeftElbow, Joint.LeftWrist), (Joint.RightElbow, Joint.RightWrist)])
            arms.Stroke(joints[elbow], Vector2.Lerp(joints[elbow], joints[wrist], 1.6f), 0.045f * Subject.PixelsPerMetre, true);
        var down = Vector2.Normalize(Leg(0, 1.5f) + Leg(1, 1.5f) - Leg(0, 0) - Leg(1, 0));
        across = new(down.Y, -down.X);
        rows = [.. Enumerable.Range(0, Rows).Select(row => Measure(row * LevelStep))];
    }

    public static Hem? Find(Subject subject, Matte matte, BodyState body, Camera camera)
    {
        // With a thigh raised further than this cosine, as in sitting, the legs hide each other and the outline says nothing.
        const float LeastHanging = 0.5f;
        var world = body.Rig.Skeleton.Place(body.Pose);
        float Hanging(int hip, int knee) => Vector3.Dot(Vector3.Normalize(world[hip].Position - world[knee].Position), body.Up);
        return MathF.Min(Hanging(Joint.LeftHip, Joint.LeftKnee), Hanging(Joint.RightHip, Joint.RightKnee)) < LeastHanging
            ? null
            : new HemFinder(subject, matte, Array.ConvertAll(world, joint => camera.Project(joint.Position).AsVector2())).Decide();
    }

    private Hem? Decide()
    {
        const float HighestHem = 0.46f, LowestHem = 1.94f, OpenGap = 0.008f;
        var first = (int)(HighestHem / LevelStep);
        var parting = Enumerable.Range(first - Span, Rows - first).FirstOrDefault(row => rows[row..(row + Span)].All(below => below.Gap > OpenGap), Rows);
        var last = Math.Min(parting + Span / 2, (int)(LowestHem / LevelStep));
        if (last < first)
            return null;
        var evidence = Enumerable.Range(0, last + 1).Select(row => row < first ? 0 : Evidence(row)).ToArray();
        // A jacket's edge or a bag can lie above the hem, so the lowest clear sign wins.
        var lowest = Array.FindLastIndex(evidence, strength => strength >= MathF.Max(1, evidence.Max() / 2));
        var hem = lowest < 0 ? -1 : Enumerable.Range(lowest - Span, Span + 1).MaxBy(row => evidence[row]);
        if (Bridged(hem, Math.Min(parting, last)))
            hem = Math.Min(parting, last);
        return hem < 0 ? null : new Hem(hem * LevelStep);
    }

    /// <summary>Cloth fills a long stretch between legs that stand too far apart for trousers to meet.</summary>
    private bool Bridged(int from, int to)
    {
        const float AboveKnee = 0.9f, FarApart = 0.19f, LongStretch = 0.4f;
        return rows[..to].Skip(Math.Max(from, (int)(AboveKnee / LevelStep))).Count(row => row.Apart > FarApart) * LevelStep >= LongStretch;
    }

    /// <summary>How strongly a row looks like a hem; 1 is enough.</summary>
    private float Evidence(int row)
    {
        const float ClearStep = 0.075f, ClearColourChange = 42;
        var (above, below) = (rows[row - Span], rows[row + Span]);
        var step = Vector2.Max(above.Margins - below.Margins, Vector2.Zero);
        var narrowing = step.X + step.Y + MathF.Max(below.Gap - above.Gap, 0) / 2;
        // Where one leg passes behind the other, the outline narrows by itself.
        narrowing *= Ramp.Smooth(0.22f, 0.3f, above.Width);
        // Trousers and boots end low on the shin too, so a hem there counts only on a garment wider than two legs.
        var doubt = Ramp.Smooth(1.25f, 1.45f, row * LevelStep) * Ramp.Smooth(0.46f, 0.36f, above.Width);
        return (narrowing / ClearStep + MathF.Min(ColourChange(row) / ClearColourChange, 1.5f)) * (1 - doubt);
    }

    /// <summary>On the leg that changes less, between longer stretches than a print's motif.</summary>
    private float ColourChange(int row)
    {
        const int Stretch = 8;
        Vector3 Mean(int side, int from) =>
            Enumerable.Range(from, Stretch).Aggregate(Vector3.Zero, (sum, index) => sum + rows[Math.Clamp(index, 0, Rows - 1)].Colours[side]) / Stretch;
        return Enumerable.Range(0, 2).Min(side => Tone.Distance(Mean(side, row - Stretch), Mean(side, row + 1)));
    }

    private Vector2 Leg(int side, float level) => level < 1
        ? Vector2.Lerp(joints[Joint.LeftHip + side], joints[Joint.LeftKnee + side], level)
        : Vector2.Lerp(joints[Joint.LeftKnee + side], joints[Joint.LeftAnkle + side], level - 1);

    private Row Measure(float level)
    {
        const int LegPixels = 10;
        Vector2[] legs = [Leg(0, level), Leg(1, level)];
        var outward = Vector2.Dot(legs[0] - legs[1], across) < 0 ? -across : across;
        var apart = Vector2.Distance(legs[0], legs[1]);
        var gap = Enumerable.Range(0, (int)apart).Count(step => !matte.Contains(Vector2.Lerp(legs[0], legs[1], step / apart)));
        var colours = Array.ConvertAll(legs, leg =>
            Enumerable.Range(-LegPixels, 2 * LegPixels).Aggregate(Vector3.Zero, (sum, step) => sum + subject.Colours.At(leg + across * step)) / (2 * LegPixels));
        var margins = new Vector2(Reach(legs[0], outward), Reach(legs[1], -outward));
        return new(margins / Subject.PixelsPerMetre, Vector2.Dot(legs[0] - legs[1], outward) / Subject.PixelsPerMetre, gap / Subject.PixelsPerMetre, colours);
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
    private sealed record Row(Vector2 Margins, float Apart, float Gap, Vector3[] Colours)
    {
        public float Width => Margins.X + Apart + Margins.Y;
    }
}
