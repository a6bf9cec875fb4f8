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

    /// <summary>A Gaussian kernel of the distance between two colours, whose sigma is <paramref name="spread"/>.</summary>
    public static float Gaussian(Vector3 tone, Vector3 other, float spread) =>
        MathF.Exp(-Vector3.DistanceSquared(tone, other) / (2 * spread * spread));

    /// <summary>
    /// 1 for two colours that could be one cloth under a fold, falling to 0. Light changes luma far more than hue.
    /// </summary>
    public static float Matches(Vector3 rgb, Vector3 otherRgb) =>
        Gaussian((OfMaterial(rgb) - OfMaterial(otherRgb)) * new Vector3(0.7f, 1, 1), Vector3.Zero, spread: 13);

    /// <summary>The mode of some colours: one step of mean shift from the densest sample.</summary>
    public static Vector3 Dominant(IReadOnlyList<Vector3> rgb)
    {
        // Enough to find a mode, whose colours lie within this spread of it.
        const int MostSamples = 200;
        const float Spread = 18;
        var few = rgb.Where((_, index) => index % (1 + rgb.Count / MostSamples) == 0).ToArray();
        var mode = Of(few.MaxBy(colour => few.Sum(other => Gaussian(Of(colour), Of(other), Spread))));
        return few.Aggregate(Vector3.Zero, (sum, colour) => sum + colour * Gaussian(mode, Of(colour), Spread))
            / few.Sum(colour => Gaussian(mode, Of(colour), Spread));
    }
}
