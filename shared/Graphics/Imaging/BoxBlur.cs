namespace Reenact.Graphics;

/// <summary>
/// A separable box blur by running sums, so its cost does not depend on the radius. Edges repeat their last cell.
/// </summary>
internal static class BoxBlur
{
    /// <summary>Two box filters each way, which is close to a Gaussian blur whose sigma is 0.8 of the radius.</summary>
    /// <param name="radius">In cells.</param>
    public static Grid<float> Blur(this Grid<float> grid, int radius) =>
        Transposed(BoxColumns(BoxColumns(Transposed(BoxColumns(BoxColumns(grid, radius), radius)), radius), radius));

    /// <summary>Filters every column at once, a row at a time, so that the work vectorises.</summary>
    private static Grid<float> BoxColumns(Grid<float> grid, int radius)
    {
        var (result, sums) = (new Grid<float>(grid.Width, grid.Height), new double[grid.Width]);
        var scale = 1.0 / (2 * radius + 1);
        Span<float> Row(int y) => grid.Cells.AsSpan(Math.Clamp(y, 0, grid.Height - 1) * grid.Width, grid.Width);
        for (var y = -radius; y <= radius; y++)
        {
            var row = Row(y);
            for (var x = 0; x < sums.Length; x++)
                sums[x] += row[x];
        }

        for (var y = 0; y < grid.Height; y++)
            Slide(sums, Row(y + radius + 1), Row(y - radius), result.Cells.AsSpan(y * grid.Width, grid.Width), scale);
        return result;
    }

    private static void Slide(
        Span<double> sums, ReadOnlySpan<float> entering, ReadOnlySpan<float> leaving, Span<float> means, double scale)
    {
        var (x, half) = (0, Vector<double>.Count);
        for (; x + 2 * half <= sums.Length; x += 2 * half)
        {
            var (low, high) = (new Vector<double>(sums[x..]), new Vector<double>(sums[(x + half)..]));
            var (more, less) = (new Vector<float>(entering[x..]), new Vector<float>(leaving[x..]));
            Vector.Narrow(low * scale, high * scale).CopyTo(means[x..]);
            (low + (Vector.WidenLower(more) - Vector.WidenLower(less))).CopyTo(sums[x..]);
            (high + (Vector.WidenUpper(more) - Vector.WidenUpper(less))).CopyTo(sums[(x + half)..]);
        }

        for (; x < sums.Length; x++)
            (means[x], sums[x]) = ((float)(sums[x] * scale), sums[x] + ((double)entering[x] - leaving[x]));
    }

    private static Grid<float> Transposed(Grid<float> grid)
    {
        // A few rows at a time, so that the writes stay in the cache.
        const int band = 16;
        var result = new Grid<float>(grid.Height, grid.Width);
        var (from, to, width, height) = (grid.Cells, result.Cells, grid.Width, grid.Height);
        for (var top = 0; top < height; top += band)
            for (var x = 0; x < width; x++)
                for (int y = top, end = Math.Min(top + band, height); y < end; y++)
                    to[x * height + y] = from[y * width + x];
        return result;
    }
}
