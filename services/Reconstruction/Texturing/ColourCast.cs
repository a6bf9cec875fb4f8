using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// White balance. A wall may really be yellow, and a person ruddy, so only a tint that the brightest pixels and the skin both
/// have is taken for the light's.
/// </summary>
internal static class ColourCast
{
    // Skin in white light lies between these, as Chroma measures it.
    private static readonly Vector2 LeastSkin = new(0.33f, -0.08f), MostSkin = new(0.58f, -0.02f);

    // No cast is taken to be stronger.
    private static readonly Vector2 Strongest = new(0.2f, 0.06f);

    // Colour levels added before a logarithm, so that noise in a dark channel stays small.
    private const float DarkOffset = 5;

    /// <returns>The light's colour, with a luma of 1.</returns>
    public static Vector3 Of(Grid<Vector3> photo, SkinTone skin)
    {
        // One pixel in so many is sampled, and the brightest quarter of those are used.
        const int Stride = 37, BrightShare = 4;

        // A pixel with this much green has clipped, and lost its hue.
        const float BlownOut = 250;
        var pixels = photo.Cells.Where((colour, cell) => cell % Stride == 0 && colour.Y < BlownOut)
            .OrderByDescending(Colours.Luma).ToArray();
        var chromas = pixels.Take(pixels.Length / BrightShare).Select(Chroma).DefaultIfEmpty().ToArray();
        float Median(int axis) => chromas.Select(chroma => chroma[axis]).Order().ElementAt(chromas.Length / 2);
        var (scene, own) = (new Vector2(Median(0), Median(1)), Chroma(skin.Colour));
        var agreed = Vector2.Clamp(
            own - Vector2.Clamp(own, LeastSkin, MostSkin), Vector2.Min(scene, default), Vector2.Max(scene, default));
        var cast = Vector2.Clamp(agreed, -Strongest, Strongest);
        var light = Vector3.Exp(new(cast.X / 2, cast.Y, -cast.X / 2));
        return light / Colours.Luma(light);
    }

    /// <summary>Log-chromaticity: the logarithms of red over blue, and of green over both.</summary>
    private static Vector2 Chroma(Vector3 colour) =>
        Vector3.Log(colour + new Vector3(DarkOffset)) is var log
            ? new(log.X - log.Z, log.Y - (log.X + log.Z) / 2)
            : default;
}
