using System.Numerics.Tensors;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Which colours a region has, near each place in the picture.</summary>
internal sealed class ColourModel
{
    private const int CellPixels = 24;

    // A cell's counts reach its neighbour at this strength, and so on outwards: half is lost in about 35 pixels.
    private const float Falloff = 0.62f;

    private readonly Palette palette;
    private readonly Grid<float[]> shares;

    public ColourModel(Palette palette, Func<int, int, bool> inRegion)
    {
        this.palette = palette;
        var entries = palette.Entries;
        var counts = new Grid<float[]>(entries.Width / CellPixels + 1, entries.Height / CellPixels + 1, (_, _) =>
            new float[Palette.Size]);
        for (var y = 0; y < entries.Height; y += 2)
            for (var x = 0; x < entries.Width; x += 2)
                counts[x / CellPixels, y / CellPixels][entries[x, y]] += inRegion(x, y) ? 1 : 0;

        for (var y = 0; y < counts.Height; y++)
            Spread(counts.Width, x => counts[x, y]);
        for (var x = 0; x < counts.Width; x++)
            Spread(counts.Height, y => counts[x, y]);
        shares = counts.Map(histogram =>
        {
            var total = TensorPrimitives.Sum(histogram) + 1e-20f;
            return Array.ConvertAll(palette.Affinity, affinity => TensorPrimitives.Dot(affinity, histogram) / total);
        });
    }

    /// <summary>The share of the region around a pixel that has about that pixel's colour.</summary>
    public float ShareAt(int x, int y) => shares[x / CellPixels, y / CellPixels][palette.Entries[x, y]];

    private static void Spread(int length, Func<int, float[]> cell)
    {
        for (var index = 1; index < length; index++)
            TensorPrimitives.MultiplyAdd(cell(index - 1), Falloff, cell(index), cell(index));
        TensorPrimitives.Divide(cell(length - 1), 1 - Falloff * Falloff, cell(length - 1));
        for (var index = length - 2; index >= 0; index--)
            TensorPrimitives.MultiplyAdd(cell(index + 1), Falloff, cell(index), cell(index));
    }
}
