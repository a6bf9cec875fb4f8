namespace Reenact.Graphics;

/// <summary>The chamfer distance transform, in two sweeps. Distances are in cells, and at most 8% too long.</summary>
internal static class DistanceTransform
{
    /// <summary>Each cell's distance to the nearest set cell.</summary>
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

    /// <summary>A signed distance field (SDF) of a region's edge: positive inside it, negative outside.</summary>
    public static Grid<float> SignedDistance(this Grid<bool> region)
    {
        var (outside, inside) = (region.DistanceTo(), region.Map(isSet => !isSet).DistanceTo());
        return new(region.Width, region.Height, (x, y) => region[x, y] ? inside[x, y] - 0.5f : 0.5f - outside[x, y]);
    }
}
