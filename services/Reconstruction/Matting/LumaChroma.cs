using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Colours as luma and two chromas, weighted so that a change of material counts for more than one of light.</summary>
internal static class LumaChroma
{
    public static Vector3 Of(Vector3 rgb)
    {
        const float LumaWeight = 0.75f, BlueWeight = 0.9f, RedWeight = 1.1f;
        var luma = Colours.Luma(rgb);
        return new(LumaWeight * luma, BlueWeight * (rgb.Z - luma), RedWeight * (rgb.X - luma));
    }

    /// <summary>Nearly the same for one cloth in light and in shade: the logarithm of luma, and chromas relative to it.</summary>
    public static Vector3 OfMaterial(Vector3 rgb)
    {
        // The weights put the three axes on one scale. The offsets, in levels of luma, keep noise in the dark small.
        const float LumaWeight = 40, BlueWeight = 180, RedWeight = 220;
        const float LumaOffset = 25, ChromaOffset = 40;
        var luma = Colours.Luma(rgb);
        return new(
            LumaWeight * MathF.Log(MathF.Max(luma, 0) + LumaOffset),
            BlueWeight * (rgb.Z - luma) / (luma + ChromaOffset),
            RedWeight * (rgb.X - luma) / (luma + ChromaOffset));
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
    public static float Matches(Vector3 rgb, Vector3 otherRgb)
    {
        // The spread is in OfMaterial's units.
        const float LumaWeight = 0.7f, Spread = 13;
        return Gaussian((OfMaterial(rgb) - OfMaterial(otherRgb)) * new Vector3(LumaWeight, 1, 1), Vector3.Zero, Spread);
    }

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
