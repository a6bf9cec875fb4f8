using System.Runtime.Intrinsics;

namespace Reenact.Graphics;

/// <summary>A visibility buffer and z-buffer: each pixel's nearest triangle and its depth in metres, without MSAA.</summary>
/// <param name="Triangle"><see cref="Tile.NoTriangle"/> where the mesh is not.</param>
internal sealed record VisibilityMap(Grid<int> Triangle, Grid<float> Depth)
{
    public static VisibilityMap Draw(Vector3[] screen, int[] triangles, int width, int height)
    {
        var map = new VisibilityMap(new(width, height, Tile.NoTriangle), new(width, height, float.PositiveInfinity));
        Rasteriser.Draw(screen, triangles, new(0, 0, width, height), tile =>
        {
            for (var y = tile.Area.Top; y < tile.Area.Bottom; y++)
            {
                for (var x = tile.Area.Left; x < tile.Area.Right; x++)
                {
                    map.Triangle[x, y] = tile.TrianglesAt(x, y).ToScalar();
                    map.Depth[x, y] = 1 / tile.InverseDepth[tile.IndexOf(x, y)].ToScalar();
                }
            }
        });
        return map;
    }

    public bool Covers(Vector2 pixel) => Triangle.Contains(pixel) && Triangle.At(pixel) != Tile.NoTriangle;
}
