using System.Runtime.CompilerServices;

namespace Reenact.Graphics;

/// <summary>Bilinear sampling of grids, clamped to the edge. Points are in cells, whose centres lie at halves.</summary>
internal static class BilinearSampling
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

    /// <summary>The top left cell's index, the index steps to its two neighbours, and the weight of each neighbour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Cell, int Right, int Below, Vector2 Share) Locate(Vector2 point, int width, int height)
    {
        var at = Vector2.ClampNative(point - new Vector2(0.5f), Vector2.Zero, new(width - 1, height - 1));
        var (x, y) = (float.ConvertToIntegerNative<int>(at.X), float.ConvertToIntegerNative<int>(at.Y));
        return (y * width + x, x + 1 < width ? 1 : 0, y + 1 < height ? width : 0, at - Vector2.Truncate(at));
    }
}
