using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SixLabors.ImageSharp;

namespace Reenact.Graphics;

/// <summary>Alpha to coverage: a translucent triangle covers as many of a pixel's MSAA samples as its opacity says.</summary>
/// <param name="First">The index of the first translucent triangle. All after it are translucent too.</param>
/// <param name="Opacity">From 0 to 1, for a triangle at a pixel's x and y.</param>
internal sealed record AlphaToCoverage(int First, Func<int, int, int, float> Opacity);

/// <summary>
/// A tiled software rasteriser with 8x multisample anti-aliasing (MSAA). It bins triangles into tiles, and runs the edge and
/// depth tests of all of a pixel's samples in one vector operation.
/// </summary>
internal static class Rasteriser
{
    // Corners snap to the subpixel grid, so edge tests are exact and neighbouring triangles leave no cracks.
    public const float Subpixels = 16;

    // There is no clipping: a triangle with a corner nearer than this, in metres, is dropped.
    private const float NearPlane = 0.05f;

    private static readonly ThreadLocal<Tile> Scratch = new(() => new());

    /// <param name="screen">Vertices from <see cref="Camera.Project(Vector3)"/>.</param>
    /// <param name="finish">Gets each tile that a triangle touches, on any thread. The tile is reused afterwards.</param>
    /// <param name="solidTriangles">This many leading triangles form a closed solid, and get back-face culling.</param>
    public static void Draw(Vector3[] screen, int[] triangles, Rectangle area, Action<Tile> finish, int solidTriangles = 0,
        ParallelOptions? cores = null, AlphaToCoverage? translucent = null)
    {
        if (area.Width <= 0 || area.Height <= 0)
            return;
        var snapped = Snap(screen);
        var columns = (area.Width + Tile.Side - 1) / Tile.Side;
        var rows = (area.Height + Tile.Side - 1) / Tile.Side;
        var (starts, binned) = Bin(snapped, triangles, solidTriangles, area, columns, rows);
        Parallel.For(0, rows * columns, cores ?? Cores.All, index =>
        {
            if (starts[index] == starts[index + 1])
                return;
            var tile = Scratch.Value!;
            var (left, top) = (area.X + index % columns * Tile.Side, area.Y + index / columns * Tile.Side);
            tile.Area = Rectangle.Intersect(area, new(left, top, Tile.Side, Tile.Side));
            Array.Clear(tile.InverseDepth);
            foreach (var id in binned.AsSpan(starts[index]..starts[index + 1]))
            {
                Fill(tile, id, snapped[triangles[3 * id]], snapped[triangles[3 * id + 1]], snapped[triangles[3 * id + 2]],
                    id >= translucent?.First ? translucent.Opacity : null);
            }

            finish(tile);
        });
        FrameArrayPool<int>.Return(binned);
        FrameArrayPool<Vector4>.Return(snapped);
    }

    /// <summary>The pixels that the points touch, within a picture of the given size.</summary>
    public static Rectangle Bounds(ReadOnlySpan<Vector3> screen, int width, int height, float margin = 0)
    {
        var (low, high) = (new Vector3(float.MaxValue), new Vector3(float.MinValue));
        foreach (var point in screen)
            (low, high) = (Vector3.MinNative(point, low), Vector3.MaxNative(point, high));
        (low, high) = (low - new Vector3(margin), high + new Vector3(margin));
        var (left, top) = ((int)Math.Clamp(low.X, 0, width), (int)Math.Clamp(low.Y, 0, height));
        return Rectangle.FromLTRB(left, top, (int)Math.Clamp(high.X + 2, left, width), (int)Math.Clamp(high.Y + 2, top, height));
    }

    /// <summary>Perspective-correct barycentric coordinates of a pixel position, clamped to the triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3 Barycentrics(Vector3 a, Vector3 b, Vector3 c, Vector2 at)
    {
        var (toA, toB, toC) = (a.AsVector2() - at, b.AsVector2() - at, c.AsVector2() - at);
        var weights = new Vector3(Vector2.Cross(toB, toC), Vector2.Cross(toC, toA), Vector2.Cross(toA, toB));
        if (Vector3.Sum(weights) < 0)
            weights = -weights;
        weights = Vector3.MaxNative(weights, new(1e-9f)) / new Vector3(a.Z, b.Z, c.Z);
        return weights / Vector3.Sum(weights);
    }

    /// <returns>A rented array: x and y snapped to the subpixel grid, and inverse depth.</returns>
    private static Vector4[] Snap(Vector3[] screen)
    {
        var snapped = FrameArrayPool<Vector4>.Rent(screen.Length);
        for (var index = 0; index < screen.Length; index++)
            snapped[index] =
                (Vector4.Round(screen[index].AsVector4() * Subpixels) * (1 / Subpixels)).WithElement(2, 1 / screen[index].Z);
        return snapped;
    }

    /// <summary>A counting sort of triangles by tile, which keeps their order within each.</summary>
    private static (int[] Starts, int[] Triangles) Bin(
        Vector4[] points, int[] triangles, int solidTriangles, Rectangle area, int columns, int rows)
    {
        var count = triangles.Length / 3;
        var tileBounds = FrameArrayPool<Rectangle>.Rent(count);
        var starts = new int[columns * rows + 2];
        var (origin, last) = (new Vector4(area.X, area.Y, 0, 0), new Vector4(area.Width - 1, area.Height - 1, 0, 0));
        for (var id = 0; id < count; id++)
        {
            var (a, b, c) = (points[triangles[3 * id]], points[triangles[3 * id + 1]], points[triangles[3 * id + 2]]);
            tileBounds[id] = default;
            if (id < solidTriangles && !((b.X - a.X) * (c.Y - a.Y) < (b.Y - a.Y) * (c.X - a.X)))
                continue;
            var low = Vector4.MinNative(a, Vector4.MinNative(b, c)) - origin;
            var high = Vector4.MaxNative(a, Vector4.MaxNative(b, c)) - origin;
            if (!(low.Z > 0 && high.Z < 1 / NearPlane && high.X >= 0 && high.Y >= 0 && low.X < area.Width && low.Y < area.Height
                && Vector4.AllWhereAllBitsSet(Vector4.IsFinite(a + b + c))))
                continue;
            var first = Vector128.ConvertToInt32Native((Vector4.MaxNative(low, Vector4.Zero) * (1f / Tile.Side)).AsVector128());
            var end = Vector128.ConvertToInt32Native((Vector4.MinNative(high, last) * (1f / Tile.Side)).AsVector128());
            var tiles = tileBounds[id] = Rectangle.FromLTRB(first[0], first[1], end[0] + 1, end[1] + 1);
            for (var row = tiles.Top; row < tiles.Bottom; row++)
                for (var column = tiles.Left; column < tiles.Right; column++)
                    starts[row * columns + column + 2]++;
        }

        for (var index = 2; index < starts.Length; index++)
            starts[index] += starts[index - 1];
        var binned = FrameArrayPool<int>.Rent(starts[^1]);
        for (var id = 0; id < count; id++)
            for (var row = tileBounds[id].Top; row < tileBounds[id].Bottom; row++)
                for (var column = tileBounds[id].Left; column < tileBounds[id].Right; column++)
                    binned[starts[row * columns + column + 1]++] = id;
        FrameArrayPool<Rectangle>.Return(tileBounds);
        return (starts, binned);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(Tile tile, int id, Vector4 a, Vector4 b, Vector4 c, Func<int, int, int, float>? opacity)
    {
        var doubleArea = (b.X - a.X) * (c.Y - a.Y) - (b.Y - a.Y) * (c.X - a.X);
        if (doubleArea == 0)
            return;
        if (doubleArea < 0)
            (b, c, doubleArea) = (c, b, -doubleArea);

        var area = tile.Area;
        var (corner, farCorner) = (new Vector4(area.Left, area.Top, 0, 0), new Vector4(area.Right - 1, area.Bottom - 1, 0, 0));
        var low = Vector128.ConvertToInt32Native(
            Vector4.MaxNative(Vector4.MinNative(a, Vector4.MinNative(b, c)), corner).AsVector128());
        var high = Vector128.ConvertToInt32Native(
            Vector4.MinNative(Vector4.MaxNative(a, Vector4.MaxNative(b, c)), farCorner).AsVector128());
        var (left, top, width) = (low[0], low[1], high[0] - low[0] + 1);
        var slopeB = Vector256.Create((b.Z - a.Z) / doubleArea);
        var slopeC = Vector256.Create((c.Z - a.Z) / doubleArea);
        var (stepB, stepC) = (Vector256.Create(c.Y - a.Y), Vector256.Create(a.Y - b.Y));
        var (rowB, rowC) = (EdgeFunction(c, a, left, top), EdgeFunction(a, b, left, top));
        var (ids, inverseDepthA, whole) = (Vector256.Create(id), Vector256.Create(a.Z), Vector256.Create(doubleArea));
        for (var y = top; y <= high[1]; y++)
        {
            var nearest = tile.InverseDepth.AsSpan(tile.IndexOf(left, y), Math.Max(width, 0));
            var drawn = tile.Triangles.AsSpan(tile.IndexOf(left, y), nearest.Length);
            var (edgeB, edgeC) = (rowB, rowC);
            for (var x = 0; x < nearest.Length; x++)
            {
                var inverseDepth = inverseDepthA + edgeB * slopeB + edgeC * slopeC;
                // The three edge functions add up to twice the area, which gives the third.
                var inside = Vector256.GreaterThanOrEqual(
                    Vector256.MinNative(whole - edgeB - edgeC, Vector256.MinNative(edgeB, edgeC)), Vector256<float>.Zero);
                if (opacity is not null && inside.AsInt32() != Vector256<int>.Zero)
                    inside &= Vector256.GreaterThan(Vector256.Create(opacity(id, left + x, y)), Tile.CoverageThresholds);
                inverseDepth &= inside;
                var isNearer = Vector256.GreaterThan(inverseDepth, nearest[x]).AsInt32();
                drawn[x] = Vector256.ConditionalSelect(isNearer, ids, drawn[x]);
                nearest[x] = Vector256.MaxNative(inverseDepth, nearest[x]);
                edgeB += stepB;
                edgeC += stepC;
            }

            rowB += Vector256.Create(a.X - c.X);
            rowC += Vector256.Create(b.X - a.X);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> EdgeFunction(Vector4 from, Vector4 to, int x, int y) =>
        (Tile.SampleY + Vector256.Create(y - from.Y)) * (to.X - from.X)
        - (Tile.SampleX + Vector256.Create(x - from.X)) * (to.Y - from.Y);
}
