using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SixLabors.ImageSharp;

namespace Reenact.Graphics;

/// <summary>Finds what is visible: bins triangles into tiles, and tests all of a pixel's samples in one vector op.</summary>
internal static class Rasteriser
{
    // Corners snap to the samples' grid, so edge tests are exact and neighbouring triangles leave no cracks.
    private const float Subpixels = 16;

    // There is no clipping: a triangle with a corner nearer than this, in metres, is dropped.
    private const float NearPlane = 0.05f;

    private static readonly ThreadLocal<Tile> Scratch = new(() => new());

    /// <param name="screen">Vertices from <see cref="Camera.Project(Vector3)"/>.</param>
    /// <param name="finish">Gets each tile that a triangle touches, on any thread. The tile is reused afterwards.</param>
    /// <param name="solidTriangles">So many of the first close a solid, and their backs are skipped.</param>
    public static void Draw(Vector3[] screen, int[] triangles, Rectangle area, Action<Tile> finish, int solidTriangles = 0)
    {
        if (area.Width <= 0 || area.Height <= 0)
            return;
        var snapped = Array.ConvertAll(screen, point => new Vector3(Snap(point.X), Snap(point.Y), 1 / point.Z));
        var columns = (area.Width + Tile.Side - 1) / Tile.Side;
        var rows = (area.Height + Tile.Side - 1) / Tile.Side;
        var (starts, binned) = Bin(snapped, triangles, solidTriangles, area, columns, rows);
        Parallel.For(0, rows * columns, Cores.All, index =>
        {
            if (starts[index] == starts[index + 1])
                return;
            var tile = Scratch.Value!;
            var (left, top) = (area.X + index % columns * Tile.Side, area.Y + index / columns * Tile.Side);
            tile.Area = Rectangle.Intersect(area, new(left, top, Tile.Side, Tile.Side));
            Array.Fill(tile.Triangles, Vector256.Create(Tile.NoTriangle));
            Array.Clear(tile.Nearness);
            foreach (var id in binned.AsSpan(starts[index]..starts[index + 1]))
                Fill(tile, id, snapped[triangles[3 * id]], snapped[triangles[3 * id + 1]], snapped[triangles[3 * id + 2]]);
            finish(tile);
        });
        ArrayPool<int>.Shared.Return(binned);
    }

    /// <summary>The pixels that the points touch, within a picture of the given size.</summary>
    public static Rectangle Bounds(ReadOnlySpan<Vector3> screen, int width, int height)
    {
        var (low, high) = (new Vector3(float.MaxValue), new Vector3(float.MinValue));
        foreach (var point in screen)
            (low, high) = (Vector3.MinNumber(low, point), Vector3.MaxNumber(high, point));
        var (left, top) = ((int)Math.Clamp(low.X, 0, width), (int)Math.Clamp(low.Y, 0, height));
        return Rectangle.FromLTRB(left, top, (int)Math.Clamp(high.X + 2, left, width), (int)Math.Clamp(high.Y + 2, top, height));
    }

    /// <summary>The weights of a triangle's corners at a pixel position, right in perspective and kept inside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3 CornerWeights(Vector3 a, Vector3 b, Vector3 c, Vector2 at)
    {
        var (toA, toB, toC) = (a.AsVector2() - at, b.AsVector2() - at, c.AsVector2() - at);
        var weights = new Vector3(Vector2.Cross(toB, toC), Vector2.Cross(toC, toA), Vector2.Cross(toA, toB));
        if (Vector3.Sum(weights) < 0)
            weights = -weights;
        weights = Vector3.MaxNative(weights, new(1e-9f)) / new Vector3(a.Z, b.Z, c.Z);
        return weights / Vector3.Sum(weights);
    }

    private static float Snap(float pixels) => MathF.Round(pixels * Subpixels) / Subpixels;

    /// <summary>A counting sort of triangles by tile, which keeps their order within each.</summary>
    private static (int[] Starts, int[] Triangles) Bin(
        Vector3[] points, int[] triangles, int solidTriangles, Rectangle area, int columns, int rows)
    {
        var count = triangles.Length / 3;
        var reach = ArrayPool<Rectangle>.Shared.Rent(count);
        var starts = new int[columns * rows + 2];
        var origin = new Vector3(area.X, area.Y, 0);
        for (var id = 0; id < count; id++)
        {
            var (a, b, c) = (points[triangles[3 * id]], points[triangles[3 * id + 1]], points[triangles[3 * id + 2]]);
            var low = Vector3.Min(a, Vector3.Min(b, c)) - origin;
            var high = Vector3.Max(a, Vector3.Max(b, c)) - origin;
            var inView = low.Z > 0 && high.Z < 1 / NearPlane
                && high.X >= 0 && high.Y >= 0 && low.X < area.Width && low.Y < area.Height
                && (id >= solidTriangles || Vector2.Cross((b - a).AsVector2(), (c - a).AsVector2()) < 0);
            var tiles = reach[id] = !inView ? default : Rectangle.FromLTRB(
                (int)MathF.Max(low.X, 0) / Tile.Side, (int)MathF.Max(low.Y, 0) / Tile.Side,
                (int)MathF.Min(high.X, area.Width - 1) / Tile.Side + 1, (int)MathF.Min(high.Y, area.Height - 1) / Tile.Side + 1);
            for (var row = tiles.Top; row < tiles.Bottom; row++)
                for (var column = tiles.Left; column < tiles.Right; column++)
                    starts[row * columns + column + 2]++;
        }

        for (var index = 2; index < starts.Length; index++)
            starts[index] += starts[index - 1];
        var binned = ArrayPool<int>.Shared.Rent(starts[^1]);
        for (var id = 0; id < count; id++)
            for (var row = reach[id].Top; row < reach[id].Bottom; row++)
                for (var column = reach[id].Left; column < reach[id].Right; column++)
                    binned[starts[row * columns + column + 1]++] = id;
        ArrayPool<Rectangle>.Shared.Return(reach);
        return (starts, binned);
    }

    private static void Fill(Tile tile, int id, Vector3 a, Vector3 b, Vector3 c)
    {
        var doubleArea = (b.X - a.X) * (c.Y - a.Y) - (b.Y - a.Y) * (c.X - a.X);
        if (doubleArea == 0)
            return;
        if (doubleArea < 0)
            (b, c, doubleArea) = (c, b, -doubleArea);

        var area = tile.Area;
        var (low, high) = (Vector3.MinNative(a, Vector3.MinNative(b, c)), Vector3.MaxNative(a, Vector3.MaxNative(b, c)));
        var (left, top) = (Math.Max(area.Left, (int)low.X), Math.Max(area.Top, (int)low.Y));
        var (right, bottom) = (Math.Min(area.Right - 1, (int)high.X), Math.Min(area.Bottom - 1, (int)high.Y));
        var (nearB, nearC) = (Vector256.Create((b.Z - a.Z) / doubleArea), Vector256.Create((c.Z - a.Z) / doubleArea));
        var (stepA, stepB, stepC) = (Vector256.Create(b.Y - c.Y), Vector256.Create(c.Y - a.Y), Vector256.Create(a.Y - b.Y));
        var (ids, nearA) = (Vector256.Create(id), Vector256.Create(a.Z));
        var (nearest, drawn) = (tile.Nearness, tile.Triangles);
        for (var y = top; y <= bottom; y++)
        {
            var (edgeA, edgeB, edgeC) = (Edge(b, c, left, y), Edge(c, a, left, y), Edge(a, b, left, y));
            for (int index = tile.IndexOf(left, y), last = index + right - left; index <= last; index++)
            {
                var nearness = nearA + edgeB * nearB + edgeC * nearC;
                var inside = Vector256.GreaterThanOrEqual(
                    Vector256.MinNative(edgeA, Vector256.MinNative(edgeB, edgeC)),
                    Vector256<float>.Zero);
                var wins = inside & Vector256.GreaterThan(nearness, nearest[index]);
                nearest[index] = Vector256.ConditionalSelect(wins, nearness, nearest[index]);
                drawn[index] = Vector256.ConditionalSelect(wins.AsInt32(), ids, drawn[index]);
                edgeA += stepA;
                edgeB += stepB;
                edgeC += stepC;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Edge(Vector3 from, Vector3 to, int x, int y) =>
        (Tile.SampleY + Vector256.Create(y - from.Y)) * (to.X - from.X)
        - (Tile.SampleX + Vector256.Create(x - from.X)) * (to.Y - from.Y);
}
