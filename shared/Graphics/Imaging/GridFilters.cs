using System.Runtime.CompilerServices;

namespace Reenact.Graphics;

/// <summary>Sampling, blurring and distances on grids. Edges repeat their last cell.</summary>
internal static class GridFilters
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sample(this Grid<float> grid, Vector2 point)
    {
        var (cell, right, below, share) = Locate(point, grid.Width, grid.Height);
        var cells = grid.Cells;
        return float.Lerp(
            float.Lerp(cells[cell], cells[cell + right], share.X),
            float.Lerp(cells[cell + below], cells[cell + below + right], share.X), share.Y);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3 Sample(this Grid<Vector3> grid, Vector2 point)
    {
        var (cell, right, below, share) = Locate(point, grid.Width, grid.Height);
        var cells = grid.Cells;
        return Vector3.Lerp(
            Vector3.Lerp(cells[cell], cells[cell + right], share.X),
            Vector3.Lerp(cells[cell + below], cells[cell + below + right], share.X), share.Y);
    }

    /// <summary>Cubic, with the little overshoot that makes up for a bilinear look-up later.</summary>
    public static Vector3 SampleSharply(this Grid<Vector3> grid, Vector2 point)
    {
        const float Overshoot = -0.8f;
        static Vector4 Weights(float t)
        {
            var distance = new Vector4(1 + t, t, 1 - t, 2 - t);
            var near = ((Overshoot + 2) * distance - new Vector4(Overshoot + 3)) * distance * distance + Vector4.One;
            var far = (((distance - new Vector4(5)) * distance + new Vector4(8)) * distance - new Vector4(4)) * Overshoot;
            return new(far.X, near.Y, near.Z, far.W);
        }

        var (x, y) = ((int)MathF.Floor(point.X - 0.5f), (int)MathF.Floor(point.Y - 0.5f));
        var (across, down) = (Weights(point.X - 0.5f - x), Weights(point.Y - 0.5f - y));
        Vector3 Row(int row) => grid.Clamped(x - 1, row) * across.X + grid.Clamped(x, row) * across.Y
            + grid.Clamped(x + 1, row) * across.Z + grid.Clamped(x + 2, row) * across.W;
        return Vector3.Max(Row(y - 1) * down.X + Row(y) * down.Y + Row(y + 1) * down.Z + Row(y + 2) * down.W, Vector3.Zero);
    }

    /// <summary>For bilinear sampling: a cell's index, the steps to its two neighbours, and the way towards them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Cell, int Right, int Below, Vector2 Share) Locate(Vector2 point, int width, int height)
    {
        var at = Vector2.ClampNative(point - new Vector2(0.5f), Vector2.Zero, new(width - 1, height - 1));
        var (x, y) = (float.ConvertToIntegerNative<int>(at.X), float.ConvertToIntegerNative<int>(at.Y));
        return (y * width + x, x + 1 < width ? 1 : 0, y + 1 < height ? width : 0, at - Vector2.Truncate(at));
    }

    /// <summary>Two box filters each way: close to a Gaussian whose sigma is 0.8 of the radius, at any radius's cost.</summary>
    public static Grid<float> Blur(this Grid<float> grid, int radius) =>
        Transposed(BoxColumns(BoxColumns(Transposed(BoxColumns(BoxColumns(grid, radius), radius)), radius), radius));

    /// <summary>A blur of the weighted cells alone (normalised convolution).</summary>
    /// <param name="fade">The result fades to 0 where the mean weight falls below this.</param>
    public static Grid<Vector3> Spread(this Grid<Vector3> values, Grid<float> weights, int radius, float fade)
    {
        Grid<float> Plane(int channel) =>
            new Grid<float>(values.Width, values.Height, (x, y) => values[x, y][channel] * weights[x, y]).Blur(radius);
        var (first, second, third, total) = (Plane(0), Plane(1), Plane(2), weights.Blur(radius));
        return new(values.Width, values.Height, (x, y) =>
            new Vector3(first[x, y], second[x, y], third[x, y]) / (total[x, y] + fade));
    }

    /// <summary>Each cell's distance to the nearest set cell, in cells, by a chamfer sweep (at most 8% too long).</summary>
    public static Grid<float> DistanceTo(this Grid<bool> set)
    {
        var (width, height) = (set.Width, set.Height);
        var distance = set.Map(isSet => isSet ? 0f : width + height);
        foreach (var step in (int[])[1, -1])
        {
            for (var y = step > 0 ? 0 : height - 1; y >= 0 && y < height; y += step)
            {
                var row = distance.Cells.AsSpan(y * width, width);
                var before = distance.Cells.AsSpan(Math.Clamp(y - step, 0, height - 1) * width, width);
                var behind = float.MaxValue;
                for (var x = step > 0 ? 0 : width - 1; x >= 0 && x < width; x += step)
                {
                    var diagonal = float.MinNative(before[Math.Max(x - 1, 0)], before[Math.Min(x + 1, width - 1)]) + 1.4142f;
                    row[x] = behind = float.MinNative(float.MinNative(row[x], diagonal), float.MinNative(before[x], behind) + 1);
                }
            }
        }

        return distance;
    }

    /// <summary>The distance to a region's edge in cells: positive inside it, negative outside.</summary>
    public static Grid<float> DepthInside(this Grid<bool> region)
    {
        var (outside, inside) = (region.DistanceTo(), region.Map(isSet => !isSet).DistanceTo());
        return new(region.Width, region.Height, (x, y) => region[x, y] ? inside[x, y] - 0.5f : 0.5f - outside[x, y]);
    }

    /// <summary>Numbers the connected runs of equal cells, set and unset alike, and counts each one's cells.</summary>
    public static (Grid<int> Labels, List<int> Sizes) Regions(this Grid<bool> grid)
    {
        var (labels, sizes, pending) = (new Grid<int>(grid.Width, grid.Height, -1), new List<int>(), new Stack<int>());
        for (var seed = 0; seed < grid.Cells.Length; seed++)
        {
            if (labels.Cells[seed] >= 0)
                continue;
            var size = 0;
            void Visit(int cell)
            {
                if (cell < 0 || cell >= grid.Cells.Length || labels.Cells[cell] >= 0 || grid.Cells[cell] != grid.Cells[seed])
                    return;
                labels.Cells[cell] = sizes.Count;
                pending.Push(cell);
            }

            for (Visit(seed); pending.TryPop(out var cell); size++)
            {
                Visit(cell + grid.Width);
                Visit(cell - grid.Width);
                Visit(cell % grid.Width > 0 ? cell - 1 : -1);
                Visit((cell + 1) % grid.Width > 0 ? cell + 1 : -1);
            }

            sizes.Add(size);
        }

        return (labels, sizes);
    }

    /// <summary>A whole row moves down the columns at once, which vectors can do.</summary>
    private static Grid<float> BoxColumns(Grid<float> grid, int radius)
    {
        var (result, sums) = (new Grid<float>(grid.Width, grid.Height), new double[grid.Width]);
        var share = 1.0 / (2 * radius + 1);
        Span<float> Row(int y) => grid.Cells.AsSpan(Math.Clamp(y, 0, grid.Height - 1) * grid.Width, grid.Width);
        for (var y = -radius; y <= radius; y++)
        {
            var row = Row(y);
            for (var x = 0; x < sums.Length; x++)
                sums[x] += row[x];
        }

        for (var y = 0; y < grid.Height; y++)
            Slide(sums, Row(y + radius + 1), Row(y - radius), result.Cells.AsSpan(y * grid.Width, grid.Width), share);
        return result;
    }

    private static void Slide(Span<double> sums, ReadOnlySpan<float> entering, ReadOnlySpan<float> leaving,
        Span<float> means, double share)
    {
        var (x, half) = (0, Vector<double>.Count);
        for (; x + 2 * half <= sums.Length; x += 2 * half)
        {
            var (low, high) = (new Vector<double>(sums[x..]), new Vector<double>(sums[(x + half)..]));
            var (more, less) = (new Vector<float>(entering[x..]), new Vector<float>(leaving[x..]));
            Vector.Narrow(low * share, high * share).CopyTo(means[x..]);
            (low + (Vector.WidenLower(more) - Vector.WidenLower(less))).CopyTo(sums[x..]);
            (high + (Vector.WidenUpper(more) - Vector.WidenUpper(less))).CopyTo(sums[(x + half)..]);
        }

        for (; x < sums.Length; x++)
            (means[x], sums[x]) = ((float)(sums[x] * share), sums[x] + ((double)entering[x] - leaving[x]));
    }

    private static Grid<float> Transposed(Grid<float> grid)
    {
        // A few rows at a time, so that what is written lies together.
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
