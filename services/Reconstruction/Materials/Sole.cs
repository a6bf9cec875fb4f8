using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A shoe's sole and welt, without which its unseen sides look like a sock.</summary>
/// <param name="Colour">Null if the photo shows none.</param>
internal readonly record struct Sole(Vector3? Colour)
{
    // A usual sole's thickness.
    private const float Metres = 0.019f;

    public static Sole Of(IEnumerable<Chart> feet)
    {
        // Fewer are the floor's shadow.
        const int EnoughCells = 30;
        var seen = feet.SelectMany(foot => foot.SeenWhere((x, y) =>
            foot.Labels[x, y] == Label.Shoe && (foot.Height - y) * CylindricalUnwrap.CellMetres < Metres)).ToList();
        return new(seen.Count < EnoughCells ? null : LumaChroma.Dominant(seen));
    }

    /// <param name="upper">What the shoe's colour would be.</param>
    /// <param name="height">Metres above the floor.</param>
    public Vector3 Under(Vector3 upper, float height)
    {
        // How dark a sole that is like its upper is, how much the seam between them darkens, and how dark the tread is.
        const float Darker = 0.62f, Welt = 0.35f, Tread = 0.55f;

        // A sole keeps the photo's colour if that is this much paler than the upper.
        const float Paler = 1.25f;

        // The width of its soft edges, half the width of the seam, and the height at which the tread has faded out, in metres.
        const float Edge = 0.002f, WeltHalfWidth = 1.5f * Edge, TreadTop = 3 * Edge;
        var own = Colour is { } seen && Colours.Luma(seen) > Paler * Colours.Luma(upper) ? seen : upper * Darker;
        return Vector3.Lerp(upper, own, Easing.SmoothStep(Metres + Edge / 2, Metres - Edge / 2, height))
            * (1 - Welt * Easing.SmoothStep(WeltHalfWidth, 0, MathF.Abs(height - Metres)))
            * float.Lerp(Tread, 1, Easing.SmoothStep(Edge, TreadTop, height));
    }
}
