namespace Reenact.Graphics;

/// <summary>Sampling, blurring and distances on grids. Edges repeat their last cell.</summary>
internal static class GridFilters
{
    public static float Sample(this Grid<float> grid, Vector2 point)
    {
        var (x, y, across, down) = Split(point);
        return float.Lerp(
            float.Lerp(grid.Clamped(x, y), grid.Clamped(x + 1, y), across),
            float.Lerp(grid.Clamped(x, y + 1), grid.Clamped(x + 1, y + 1), across), down);
    }

    public static Vector3 Sample(this Grid<Vector3> grid, Vector2 point)
    {
        var (x, y, across, down) = Split(point);
        return Vector3.Lerp(
            Vector3.Lerp(grid.Clamped(x, y), grid.Clamped(x + 1, y), across),
            Vector3.Lerp(grid.Clamped(x, y + 1), grid.Clamped(x + 1, y + 1), across), down);
    }

    public static Vector2 Slope(this Grid<float> grid, Vector2 point, float step) => new Vector2(
        grid.Sample(point + new Vector2(step, 0)) - grid.Sample(point - new Vector2(step, 0)),
        grid.Sample(point + new Vector2(0, step)) - grid.Sample(point - new Vector2(0, step))) / (2 * step);

    /// <summary>Two box filters each way: close to a Gaussian whose sigma is 0.8 of the radius, at any radius's cost.</summary>
    public static Grid<float> Blur(this Grid<float> grid, int radius) =>
        BoxRowsAndTranspose(BoxRowsAndTranspose(BoxRowsAndTranspose(BoxRowsAndTranspose(grid, radius), radius), radius), radius);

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

    private static (int X, int Y, float Across, float Down) Split(Vector2 point)
    {
        var (x, y) = (MathF.Floor(point.X - 0.5f), MathF.Floor(point.Y - 0.5f));
        return ((int)x, (int)y, point.X - 0.5f - x, point.Y - 0.5f - y);
    }

    private static Grid<float> BoxRowsAndTranspose(Grid<float> grid, int radius)
    {
        var result = new Grid<float>(grid.Height, grid.Width);
        var (last, share) = (grid.Width - 1, 1.0 / (2 * radius + 1));
        for (var y = 0; y < grid.Height; y++)
        {
            var row = grid.Cells.AsSpan(y * grid.Width, grid.Width);
            var sum = 0.0;
            for (var x = -radius; x <= radius; x++)
                sum += row[Math.Clamp(x, 0, last)];
            for (var x = 0; x <= last; x++)
            {
                result[y, x] = (float)(sum * share);
                sum += (double)row[Math.Min(x + radius + 1, last)] - row[Math.Max(x - radius, 0)];
            }
        }

        return result;
    }
}
