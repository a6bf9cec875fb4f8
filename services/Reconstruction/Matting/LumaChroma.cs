using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Colours as luma and two chromas, weighted so that a change of material counts for more than one of light.</summary>
internal static class LumaChroma
{
    public static Vector3 Of(Vector3 rgb)
    {
        var luma = Colours.Luma(rgb);
        return new(0.75f * luma, 0.9f * (rgb.Z - luma), 1.1f * (rgb.X - luma));
    }

    /// <summary>Nearly the same for one cloth in light and in shade: the logarithm of luma, and chromas relative to it.</summary>
    public static Vector3 OfMaterial(Vector3 rgb)
    {
        var luma = Colours.Luma(rgb);
        return new(
            40 * MathF.Log(MathF.Max(luma, 0) + 25),
            180 * (rgb.Z - luma) / (luma + 40),
            220 * (rgb.X - luma) / (luma + 40));
    }

    /// <summary>The mean of the middle third, by luma.</summary>
    public static Vector3 Median(IReadOnlyList<Vector3> rgb)
    {
        var middle = rgb.OrderBy(Colours.Luma).Skip(rgb.Count / 3).Take(rgb.Count / 3 + 1).ToArray();
        return middle.Aggregate(Vector3.Add) / middle.Length;
    }

    public static float Distance(Vector3 rgb, Vector3 otherRgb) => Of(rgb - otherRgb).Length();

    public static float Alike(Vector3 tone, Vector3 other, float spread) =>
        MathF.Exp(-Vector3.DistanceSquared(tone, other) / (2 * spread * spread));

    /// <summary>
    /// 1 for two colours that could be one cloth under a fold, falling to 0. Light changes luma far more than hue.
    /// </summary>
    public static float Matches(Vector3 rgb, Vector3 otherRgb) =>
        Alike((OfMaterial(rgb) - OfMaterial(otherRgb)) * new Vector3(0.7f, 1, 1), Vector3.Zero, spread: 13);

    /// <summary>The commonest colour: the mean of those around the densest sample.</summary>
    public static Vector3 Dominant(IReadOnlyList<Vector3> rgb)
    {
        // Enough to find a mode, whose colours lie within this spread of it.
        const int MostSamples = 200;
        const float Spread = 18;
        var few = rgb.Where((_, index) => index % (1 + rgb.Count / MostSamples) == 0).ToArray();
        var mode = Of(few.MaxBy(colour => few.Sum(other => Alike(Of(colour), Of(other), Spread))));
        return few.Aggregate(Vector3.Zero, (sum, colour) => sum + colour * Alike(mode, Of(colour), Spread))
            / few.Sum(colour => Alike(mode, Of(colour), Spread));
    }

    public static int Nearest(ReadOnlySpan<Vector3> centres, Vector3 point)
    {
        var (best, least) = (0, float.MaxValue);
        for (var index = 0; index < centres.Length; index++)
        {
            var distance = Vector3.DistanceSquared(centres[index], point);
            if (distance < least)
                (best, least) = (index, distance);
        }

        return best;
    }

    /// <summary>k-means, seeded with far-apart points so that rare colours keep a centre of their own.</summary>
    public static Vector3[] Cluster(Vector3[] points, int count)
    {
        const int Rounds = 6;
        var centres = new Vector3[count];
        var gaps = Array.ConvertAll(points, _ => float.MaxValue);
        var random = new Random(1);
        for (var (index, next) = (0, 0); index < count; index++)
        {
            centres[index] = points[next];
            for (var point = 0; point < points.Length; point++)
                gaps[point] = MathF.Min(gaps[point], Vector3.Distance(points[point], centres[index]));
            var draw = random.NextDouble() * gaps.Sum();
            for (next = 0; next < points.Length - 1 && (draw -= gaps[next]) > 0;)
                next++;
        }

        for (var round = 0; round < Rounds; round++)
        {
            var sums = new Vector4[count];
            foreach (var point in points)
                sums[Nearest(centres, point)] += new Vector4(point, 1);
            for (var index = 0; index < count; index++)
                centres[index] = sums[index].W > 0 ? sums[index].AsVector3() / sums[index].W : centres[index];
        }

        return centres;
    }
}
