using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// The parser finds a bag, but often not its strap. That is searched for as a ridge: an arc of one colour from a shoulder to
/// the bag, which is unlike the cloth on both its sides.
/// </summary>
internal static class Straps
{
    private const int Samples = 28;

    // In LumaChroma's units: what a strap differs by from the cloth, and the most that it varies along itself.
    private const float Distinct = 18, Uniform = 26;

    // The share of an arc that must be such a ridge.
    private const float LeastScore = 0.45f;

    // The cloth is read this many pixels beyond a strap's edge.
    private const float ClothMargin = 3;

    // The arcs that the search starts from: in pixels, and as shares of their length.
    private static readonly float[] HalfWidths = [3, 7, 13], Bows = [-0.08f, -0.04f, 0, 0.04f, 0.08f];

    /// <summary>Labels the likeliest strap as carried. Works in place.</summary>
    public static void Find(PersonCrop crop, LabelMap labels)
    {
        // In pixels. The top of a shoulder is measured from its joint.
        const float EndSpacing = 9, Shortest = 110, ShoulderTop = 22;

        // A bag has at least this many samples, and no strap starts within this many tenths of a shoulder from the neck.
        const int LeastBag = 150, Neck = 2, Tenths = 10;

        // The places on the bag that are tried, the best arcs that are refined, and the steps that each is given.
        const int MostEnds = 20, Finalists = 24, Rounds = 4;

        // A strap is drawn from this many samples before its start, so that it goes over the shoulder.
        const int Overshoot = 2;
        var bag = labels.Where(label => label == Label.Carried).ToArray();
        if (bag.Length < LeastBag)
            return;
        var (neck, colours) = ((crop[LeftShoulder] + crop[RightShoulder]) / 2, crop.Colours.Map(LumaChroma.Of));
        var ends = bag.Where(pixel => pixel.Y > neck.Y + Shortest).GroupBy(pixel => (int)(pixel.X / EndSpacing))
            .Select(column => column.MinBy(pixel => pixel.Y)).OrderBy(pixel => MathF.Abs(pixel.X - neck.X)).Take(MostEnds);
        var arcs = from end in ends
                   from step in Enumerable.Range(-Tenths, 2 * Tenths + 1).Where(step => Math.Abs(step) > Neck)
                   from bow in Bows
                   from half in HalfWidths
                   let start = Vector2.Lerp(neck, crop[LeftShoulder], step / (float)Tenths) - Vector2.UnitY * ShoulderTop
                   select new Arc(start, end, bow, half);
        float Of(Arc arc) => Score(arc, colours, labels);
        // Hill climbing.
        Arc Refined(Arc arc) => Enumerable.Range(0, Rounds).Aggregate(arc, (near, _) => near.Beside().MaxBy(Of));
        var best = arcs.OrderByDescending(Of).Take(Finalists).Select(Refined).DefaultIfEmpty().MaxBy(Of);
        if (!(Of(best) > LeastScore))
            return;
        var covered = new Grid<bool>(colours.Width, colours.Height);
        for (var sample = -Overshoot; sample < Samples; sample++)
            covered.Stroke(best.At(sample), best.At(sample + 1), best.Half + 1, true);
        var cloth = labels.Where(label => label.IsCloth() || label == Label.Belt, stride: 1);
        foreach (var pixel in cloth.Where(pixel => covered.At(pixel)))
            labels.Map.At(pixel) = Label.Carried;
    }

    private static float Score(Arc arc, Grid<Vector3> colours, LabelMap labels)
    {
        // A strap's colour is compared across this share of its half width, to each side.
        const float Core = 0.45f;

        // A difference between the two sides, as at a garment's border, counts against a ridge after division by this.
        const float SidesDivisor = 4;

        // What the parser has found of it counts too, which tells it from a crease or a trim.
        const float FoundBonus = 0.25f;

        // Colours are averaged over this many pixels each way: a print evens out along the arc, and a strap does not.
        const float OnwardPixels = 5;
        var across = Vector2.Normalize(new(arc.To.Y - arc.From.Y, arc.From.X - arc.To.X)) * (arc.Half + ClothMargin);
        var onward = Vector2.Normalize(arc.To - arc.From) * OnwardPixels;
        Vector3 Along(Vector2 at) => (colours.At(at - onward) + colours.At(at) + colours.At(at + onward)) / 3;
        Span<Vector4> ridge = stackalloc Vector4[Samples];
        var sum = new Vector4(1e-6f);
        for (var sample = 0; sample < Samples; sample++)
        {
            var at = arc.At(sample);
            var (own, one, other) = (Along(at), Along(at - across), Along(at + across));
            var width = across * (Core * arc.Half / (arc.Half + ClothMargin));
            var step = MathF.Min(Vector3.Distance(own, one), Vector3.Distance(own, other))
                - Vector3.Distance(Along(at - width), Along(at + width)) - Vector3.Distance(one, other) / SidesDivisor;
            var onCloth = labels.At(at - across).IsCloth() && labels.At(at + across).IsCloth();
            var found = labels.At(at) == Label.Carried ? FoundBonus : 0;
            ridge[sample] = new(own, (onCloth ? Easing.SmoothStep(0, 2 * Distinct, step) : 0) + found);
            sum += new Vector4(own, 1) * ridge[sample].W;
        }

        var score = 0f;
        foreach (var sample in ridge)
            score += sample.W * LumaChroma.Gaussian(sample.AsVector3(), sum.AsVector3() / sum.W, Uniform);
        return score / Samples;
    }

    /// <param name="Bow">How far its middle lies to one side, as a share of its length.</param>
    /// <param name="Half">Half its width, in pixels.</param>
    private readonly record struct Arc(Vector2 From, Vector2 To, float Bow, float Half)
    {
        // The steps of hill climbing. The ends' steps and the least half width are in pixels.
        private const float FromStep = 3, ToStep = 4, BowStep = 0.01f, Narrowing = 0.75f, LeastHalf = 2;

        public Arc[] Beside() =>
        [
            this, this with { From = From + FromStep * Vector2.UnitX }, this with { From = From - FromStep * Vector2.UnitX },
            this with { To = To + ToStep * Vector2.UnitX }, this with { To = To - ToStep * Vector2.UnitX },
            this with { Bow = Bow + BowStep }, this with { Bow = Bow - BowStep },
            this with { Half = MathF.Max(Narrowing * Half, LeastHalf) },
        ];

        public Vector2 At(int sample) => (float)sample / Samples is var along
            ? Vector2.Lerp(From, To, along) + new Vector2(To.Y - From.Y, From.X - To.X) * (4 * Bow * along * (1 - along))
            : default;
    }
}
