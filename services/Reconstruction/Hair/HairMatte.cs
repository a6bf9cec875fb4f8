using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Alpha matting for hair and hats: each pixel's alpha, and its foreground colour without the background mixed in.
/// </summary>
/// <param name="Corner">The crop's pixel at which the grids begin.</param>
internal sealed record HairMatte(Vector2 Corner, Grid<float> Opacity, Grid<Vector3> Colours)
{
    // The trimap's unknown band: the labels' border may be wrong by this many pixels each way.
    private const int Band = 6;

    // The grids reach this many pixels beyond the hair, and the rim this far inside the person's outline.
    private const int Reach = 3 * Band;

    // Within this many pixels of the border, a colour mixes foreground and background.
    private const int Mixed = 2;

    // Shares of the way from the background's colour to the hair's, between which a pixel goes from clear to opaque.
    private const float Clear = 0.1f, Opaque = 0.9f;

    // Mean opacities round a pixel, between which it goes from a stray wisp to part of the hair.
    private const float Wisp = 0.25f, Mass = 0.6f;

    // From this opacity, a pixel keeps its own colour.
    private const float Solid = 0.7f;

    /// <returns>Null for someone bald.</returns>
    public static HairMatte? Of(ParsedPhoto parsed, Hairstyle style)
    {
        // RGB distances between hair and background, between which colour goes from useless to reliable for telling them apart.
        const float Alike = 25, Distinct = 70;

        // A pixel whose chroma is this far from the hair's is something else.
        const float OtherHue = 50;

        // Radii in pixels: of the stroke that joins the hair's samples up, and of three blurs.
        const float SampleRadius = 1.2f;
        const int BorderBlur = 2, ForegroundBlur = Band + 2, WispBlur = 3;

        // Every labelled pixel has at least this weight in the foreground, so that thin hair has a colour too.
        const float MinForegroundWeight = 0.01f;

        // The rim is dimmed above RimGain times the hair's luma plus LumaOffset (8-bit levels), by the ratio to this power.
        const float RimGain = 1.3f, LumaOffset = 10, DimmingExponent = 0.7f;
        if (style.Pixels.Length == 0)
            return null;
        var pixels = Array.ConvertAll(style.Pixels, sample => sample.Pixel);
        var corner = Vector2.Truncate(pixels.Aggregate(Vector2.Min)) - new Vector2(Reach);
        var size = pixels.Aggregate(Vector2.Max) + new Vector2(Reach) - corner;
        var labelled = new Grid<bool>((int)size.X, (int)size.Y);
        foreach (var pixel in pixels)
            labelled.Stroke(pixel - corner, pixel - corner + Vector2.One, SampleRadius, true);
        var depth = labelled.SignedDistance().Map(inside => Math.Clamp(inside, -Reach, Reach)).Blur(BorderBlur);
        var photo = new Grid<Vector3>(depth.Width, depth.Height, (x, y) =>
            parsed.Crop.Colours.At(corner + new Vector2(x, y)));
        var foreground = photo.NormalisedBlur(
            depth.Map(inside => Easing.SmoothStep(Mixed, 2 * Band, inside) + (inside > 0 ? MinForegroundWeight : 0)),
            ForegroundBlur, fade: 1e-5f);
        var background = photo.NormalisedBlur(depth.Map(inside => Easing.SmoothStep(-Mixed, -Band, inside)), Band, fade: 1e-5f);
        var medianColour = LumaChroma.Median(Array.ConvertAll(pixels, pixel => parsed.Crop.Colours.At(pixel)));
        var toHat = new Grid<bool>(depth.Width, depth.Height, (x, y) =>
            parsed.Labels.At(corner + new Vector2(x, y)) == Label.Hat).DistanceTo();
        var rim = new Grid<float>(depth.Width, depth.Height, (x, y) =>
            toHat[x, y] < Band ? 0 : Easing.SmoothStep(Reach, Band, parsed.Matte.Distance.At(corner + new Vector2(x, y))));
        // In the rim, what has quite another hue is the scene, which the parser has taken for hair.
        float Stray(int x, int y) => rim[x, y] * Easing.SmoothStep(
            OtherHue / 2,
            OtherHue,
            ((LumaChroma.OfMaterial(photo[x, y]) - LumaChroma.OfMaterial(medianColour)) with { X = 0 }).Length());
        var opacity = new Grid<float>(depth.Width, depth.Height, (x, y) =>
        {
            var (separation, inside) = (foreground[x, y] - background[x, y], depth[x, y]);
            var byColour = Easing.SmoothStep(
                Clear, Opaque, Vector3.Dot(photo[x, y] - background[x, y], separation) / (separation.LengthSquared() + 1));
            var alpha = float.Lerp(
                Easing.SmoothStep(-1, Band - 1, inside), byColour, Easing.SmoothStep(Alike, Distinct, separation.Length()));
            return float.Lerp(
                alpha * Easing.SmoothStep(-Band / 2, Mixed, inside), 1, Easing.SmoothStep(Band / 2, 2 * Band, inside))
                * (1 - Stray(x, y));
        });
        // Isolated wisps are removed, or they would show as a halo.
        var (raw, blurred) = (opacity, opacity.Blur(WispBlur));
        opacity = new(depth.Width, depth.Height, (x, y) => raw[x, y] * Easing.SmoothStep(Wisp, Mass, blurred[x, y]));
        return new(corner, opacity, new(depth.Width, depth.Height, (x, y) =>
        {
            var colour = Vector3.Lerp(
                foreground[x, y],
                photo[x, y],
                Easing.SmoothStep(Solid, 1, opacity[x, y]) * Easing.SmoothStep(-1, Band / 2, depth[x, y]));
            // A backlit rim belongs to the photo's lighting, so it is dimmed.
            var dimming = MathF.Min(1, MathF.Pow(
                RimGain * (Graphics.Colours.Luma(medianColour) + LumaOffset) / (Graphics.Colours.Luma(colour) + 1),
                DimmingExponent));
            return colour * float.Lerp(1, dimming, rim[x, y]);
        }));
    }
}
