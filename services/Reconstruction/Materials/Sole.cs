using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A shoe's sole and welt, without which its unseen sides look like a sock.</summary>
/// <param name="Colour">Null if the photo shows none.</param>
internal readonly record struct Sole(Vector3? Colour)
{
    private const float Metres = 0.019f;

    public static Sole Of(IEnumerable<Sheet> feet)
    {
        const int EnoughCells = 30;
        var seen = feet.SelectMany(foot => foot.SeenWhere((x, y) =>
            foot.Labels[x, y] == Label.Shoe && (foot.Height - y) * Unrolling.CellMetres < Metres)).ToList();
        return new(seen.Count < EnoughCells ? null : Tone.Dominant(seen));
    }

    /// <param name="upper">What the shoe's colour would be.</param>
    /// <param name="height">Metres above the floor.</param>
    public Vector3 Under(Vector3 upper, float height)
    {
        // Shades: of a sole that is like its upper, of the seam between them, and of the tread.
        const float Darker = 0.62f, Welt = 0.35f, Tread = 0.55f;
        var own = Colour is { } seen && Colours.Luma(seen) > 1.25f * Colours.Luma(upper) ? seen : upper * Darker;
        return Vector3.Lerp(upper, own, Ramp.Smooth(Metres + 0.001f, Metres - 0.001f, height))
            * (1 - Welt * Ramp.Smooth(0.003f, 0, MathF.Abs(height - Metres)))
                * float.Lerp(Tread, 1, Ramp.Smooth(0.002f, 0.006f, height));
    }
}
