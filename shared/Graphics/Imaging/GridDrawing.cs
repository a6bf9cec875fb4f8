namespace Reenact.Graphics;

internal static class GridDrawing
{
    /// <summary>Sets the cells within <paramref name="radius"/> of a line segment.</summary>
    public static void Stroke<T>(this Grid<T> grid, Vector2 from, Vector2 to, float radius, T value)
    {
        var low = Vector2.Max(Vector2.Min(from, to) - new Vector2(radius), Vector2.Zero);
        var high = Vector2.Min(Vector2.Max(from, to) + new Vector2(radius), new(grid.Width - 1, grid.Height - 1));
        var line = to - from;
        for (var y = (int)low.Y; y <= high.Y; y++)
        {
            for (var x = (int)low.X; x <= high.X; x++)
            {
                var offset = new Vector2(x + 0.5f, y + 0.5f) - from;
                var along = Math.Clamp(Vector2.Dot(offset, line) / (line.LengthSquared() + 1e-9f), 0, 1);
                if (Vector2.DistanceSquared(offset, line * along) <= radius * radius)
                    grid[x, y] = value;
            }
        }
    }
}
