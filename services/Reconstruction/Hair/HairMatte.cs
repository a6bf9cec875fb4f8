using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Alpha matting for hair and hats: how much of each pixel is theirs, and their colour free of what lies behind.
/// </summary>
/// <param name="Corner">The subject's pixel at which the grids begin.</param>
internal sealed record HairMatte(Vector2 Corner, Grid<float> Opacity, Grid<Vector3> Colours)
{
    // In pixels: the labels' border may be this far out each way, and a colour is mixed this near to it.
    private const int Band = 6, Mixed = 2;

    // Shares of the way from the backdrop's colour to the hair's, between which a pixel goes from clear to opaque.
    private const float Clear = 0.1f, Opaque = 0.9f;

    // Mean opacities round a pixel, between which it goes from a stray wisp to part of the hair.
    private const float Wisp = 0.25f, Mass = 0.6f;

    // From this opacity, a pixel keeps its own colour.
    private const float Solid = 0.7f;

    /// <returns>Null for someone bald.</returns>
    public static HairMatte? Of(ParsedPhoto reading, Hairstyle style)
    {
        // In RGB. Hair and a backdrop that differ by less than the first cannot be told apart by colour.
        const float Alike = 25, Distinct = 70, OtherHue = 50;
        if (style.Pixels.Length == 0)
            return null;
        var places = Array.ConvertAll(style.Pixels, hair => hair.Pixel);
        var corner = Vector2.Truncate(places.Aggregate(Vector2.Min)) - new Vector2(3 * Band);
        var size = places.Aggregate(Vector2.Max) + new Vector2(3 * Band) - corner;
        var labelled = new Grid<bool>((int)size.X, (int)size.Y);
        foreach (var place in places)
            labelled.Stroke(place - corner, place - corner + Vector2.One, 1.2f, true);
        var depth = labelled.DepthInside().Map(inside => Math.Clamp(inside, -3 * Band, 3 * Band)).Blur(2);
        var photo = new Grid<Vector3>(depth.Width, depth.Height, (x, y) =>
            reading.Subject.Colours.At(corner + new Vector2(x, y)));
        var hair = photo.Spread(
            depth.Map(inside => Easing.SmoothStep(Mixed, 2 * Band, inside) + (inside > 0 ? 0.01f : 0)), Band + 2, fade: 1e-5f);
        var behind = photo.Spread(depth.Map(inside => Easing.SmoothStep(-Mixed, -Band, inside)), Band, fade: 1e-5f);
        var usual = LumaChroma.Median(Array.ConvertAll(places, place => reading.Subject.Colours.At(place)));
        var toHat = new Grid<bool>(depth.Width, depth.Height, (x, y) =>
            reading.Labels.At(corner + new Vector2(x, y)) == Label.Hat).DistanceTo();
        var rim = new Grid<float>(depth.Width, depth.Height, (x, y) =>
            toHat[x, y] < Band ? 0 : Easing.SmoothStep(3 * Band, Band, reading.Matte.Depth.At(corner + new Vector2(x, y))));
        // In the rim, what has quite another hue is the scene, which the parser has taken for hair.
        float Stray(int x, int y) => rim[x, y]
            * Easing.SmoothStep(OtherHue / 2, OtherHue, ((LumaChroma.OfMaterial(photo[x, y]) - LumaChroma.OfMaterial(usual)) with { X = 0 })
                .Length());
        var opacity = new Grid<float>(depth.Width, depth.Height, (x, y) =>
        {
            var (apart, inside) = (hair[x, y] - behind[x, y], depth[x, y]);
            var byColour =
                Easing.SmoothStep(Clear, Opaque, Vector3.Dot(photo[x, y] - behind[x, y], apart) / (apart.LengthSquared() + 1));
            var share = float.Lerp(Easing.SmoothStep(-1, Band - 1, inside), byColour, Easing.SmoothStep(Alike, Distinct, apart.Length()));
            return float.Lerp(share * Easing.SmoothStep(-Band / 2, Mixed, inside), 1, Easing.SmoothStep(Band / 2, 2 * Band, inside))
                * (1 - Stray(x, y));
        });
        // What is left apart from the rest would be a halo.
        var (loose, body) = (opacity, opacity.Blur(3));
        opacity = new(depth.Width, depth.Height, (x, y) => loose[x, y] * Easing.SmoothStep(Wisp, Mass, body[x, y]));
        return new(corner, opacity, new(depth.Width, depth.Height, (x, y) =>
        {
            var colour =
                Vector3.Lerp(
                    hair[x, y], photo[x, y], Easing.SmoothStep(Solid, 1, opacity[x, y]) * Easing.SmoothStep(-1, Band / 2, depth[x, y]));
            // A rim that the sun shone through belongs to the photo's scene.
            return colour * float.Lerp(1, MathF.Min(
                1, MathF.Pow(1.3f * (Graphics.Colours.Luma(usual) + 10) / (Graphics.Colours.Luma(colour) + 1), 0.7f)), rim[x, y]);
        }));
    }
}
