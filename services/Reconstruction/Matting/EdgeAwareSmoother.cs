using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Smooths values within a picture's regions but not across its edges (the domain transform of Gastal and Oliveira, 2011).
/// </summary>
internal sealed class EdgeAwareSmoother(Grid<Vector3> guide)
{
    private const float ReachPixels = 7;

    // A step of this much in Tone's units counts as one reach.
    private const float EdgeContrast = 14;

    private readonly Grid<float> fromLeft = new(guide.Width, guide.Height, (x, y) => Link(guide[x, y], guide.Clamped(x - 1, y)));
    private readonly Grid<float> fromAbove = new(guide.Width, guide.Height, (x, y) => Link(guide[x, y], guide.Clamped(x, y - 1)));

    /// <summary>Works in place.</summary>
    public Grid<float> Smooth(Grid<float> values)
    {
        var (cells, width) = (values.Cells, values.Width);
        for (var pass = 0; pass < 2; pass++)
        {
            for (var start = 0; start < cells.Length; start += width)
                Sweep(cells.AsSpan(start, width), fromLeft.Cells.AsSpan(start, width), 1);
            Sweep(cells, fromAbove.Cells, width);
        }

        return values;
    }

    private static float Link(Vector3 colour, Vector3 other) =>
        MathF.Exp(-1 / ReachPixels - Tone.Distance(colour, other) / EdgeContrast);

    private static void Sweep(Span<float> values, ReadOnlySpan<float> links, int stride)
    {
        for (var index = stride; index < values.Length; index++)
            values[index] += (values[index - stride] - values[index]) * links[index];
        for (var index = values.Length - 1; index >= stride; index--)
            values[index - stride] += (values[index] - values[index - stride]) * links[index];
    }
}
