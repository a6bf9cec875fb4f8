using System.Runtime.CompilerServices;

namespace Reenact.Graphics;

/// <summary>A coarse correction to a drawn mesh. It scales and shifts the full-size pixels, and so cannot blur them.</summary>
/// <param name="Corner">Of the grids, in the frame's pixels.</param>
/// <param name="Tone">What to add to the colour of unseen surface, from 0 to 255, and in W the gain on every colour.</param>
/// <param name="Edge">From -1 to 1: thins or fills the pixels that the outline only partly covers.</param>
internal sealed record Grade(Vector2 Corner, float CellsPerPixel, Grid<Vector4> Tone, Grid<float> Edge)
{
    /// <param name="colour">Premultiplied RGBA from 0 to 255.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 Apply(Vector4 colour, Vector2 pixel)
    {
        var at = (pixel - Corner) * CellsPerPixel;
        var (cell, right, below, share) = GridFilters.Locate(at, Tone.Width, Tone.Height);
        var (cells, alpha) = (Tone.Cells, colour.W * (1f / 255));
        var tone = Vector4.Lerp(
            Vector4.Lerp(cells[cell], cells[cell + right], share.X),
            Vector4.Lerp(cells[cell + below], cells[cell + below + right], share.X), share.Y);
        var graded = Vector4.ClampNative(colour * tone.W + tone * alpha, Vector4.Zero, new(colour.W)).WithElement(3, colour.W);
        return alpha < 0.999f ? graded * (1 + Edge.Sample(at) * (1 - alpha)) : graded;
    }
}
