using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// As-rigid-as-possible relaxation (Sorkine and Alexa, 2007): moves a posed mesh so that the edges round each vertex are
/// a turned copy of those at rest, while a spring holds the vertex near where it was put. Thread-safe.
/// </summary>
internal sealed class ArapRelaxation
{
    private const int Iterations = 2;

    // An obtuse triangle's cotangent is negative, and a sliver's is huge. Neither makes a stable spring.
    private const float LeastCotangent = 0.05f, MostCotangent = 3;

    // A surface alone has no volume to keep, and would flatten over a bent knee. It may sink by this share of what it wants.
    private const float Sinking = 0.25f;

    private readonly int[] _free;
    private readonly int[] _starts;
    private readonly Spoke[] _spokes;
    private readonly SparseCholesky _system;

    /// <param name="reach">For each vertex, the metres over which a strain is spread. With 0 it stays where it is put.</param>
    public ArapRelaxation(Vector3[] rest, int[] triangles, float[] reach)
    {
        var (edges, areas) = Measure(rest, triangles);
        var (normals, wide) = (Normals.Of(rest, triangles), Array.ConvertAll(rest, PointBatch.Of));
        _free = [.. Enumerable.Range(0, rest.Length).Where(vertex => reach[vertex] > 0 && areas[vertex] > 0)];
        var unknowns = new int[rest.Length];
        Array.Fill(unknowns, _free.Length);
        foreach (var (unknown, vertex) in _free.Index())
            unknowns[vertex] = unknown;

        var (all, diagonal, links) = (new List<Spoke>(), new float[_free.Length], new List<(int, int, float)>());
        _starts = new int[_free.Length + 1];
        foreach (var (unknown, vertex) in _free.Index())
        {
            all.AddRange(Spokes(wide, vertex, normals[vertex], edges[vertex], unknowns));
            _starts[unknown + 1] = all.Count;
            diagonal[unknown] = areas[vertex] / (reach[vertex] * reach[vertex]);
            foreach (var (other, weight) in edges[vertex])
            {
                diagonal[unknown] += weight;
                if (unknowns[other] < unknown)
                    links.Add((unknown, unknowns[other], -weight));
            }
        }

        (_spokes, _system) = ([.. all], new(diagonal, links));
    }

    /// <summary>
    /// Relaxes up to <see cref="PointBatch.Count"/> frames in place, at the cost of one. They don't affect each other.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Relax(ReadOnlySpan<Vector3[]> frames)
    {
        var count = frames[0].Length;
        var room = FrameArrayPool<PointBatch>.Rent(2 * count + 2 * _free.Length + 1);
        var posed = room.AsSpan(0, count);
        var relaxed = room.AsSpan(count, count);
        var normals = room.AsSpan(2 * count, _free.Length);
        // The last one takes the pulls on fixed vertices.
        var moves = room.AsSpan(2 * count + _free.Length, _free.Length + 1);
        Interleave(frames, posed);
        posed.CopyTo(relaxed);
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            moves.Clear();
            for (var unknown = 0; unknown < _free.Length; unknown++)
                normals[unknown] = Pull(unknown, posed, relaxed, moves);
            _system.Solve(moves);
            for (var unknown = 0; unknown < _free.Length; unknown++)
            {
                var sunk = Vector.MinNative(moves[unknown].Dot(normals[unknown]), Vector<float>.Zero);
                relaxed[_free[unknown]] = posed[_free[unknown]] + moves[unknown] - normals[unknown] * (sunk * (1 - Sinking));
            }
        }

        foreach (var vertex in _free)
        {
            var values = MemoryMarshal.Cast<PointBatch, float>(relaxed.Slice(vertex, 1));
            for (var lane = 0; lane < frames.Length; lane++)
                frames[lane][vertex] = new(values[lane], values[PointBatch.Count + lane], values[2 * PointBatch.Count + lane]);
        }

        FrameArrayPool<PointBatch>.Return(room);
    }

    private static void Interleave(ReadOnlySpan<Vector3[]> frames, Span<PointBatch> points)
    {
        for (var vertex = 0; vertex < points.Length; vertex++)
        {
            var values = MemoryMarshal.Cast<PointBatch, float>(points.Slice(vertex, 1));
            for (var lane = 0; lane < PointBatch.Count; lane++)
            {
                ref var point = ref frames[Math.Min(lane, frames.Length - 1)][vertex];
                (values[lane], values[PointBatch.Count + lane], values[2 * PointBatch.Count + lane]) = (point.X, point.Y, point.Z);
            }
        }
    }

    /// <summary>Adds the pulls of one vertex's edges.</summary>
    /// <returns>Its normal.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PointBatch Pull(int unknown, ReadOnlySpan<PointBatch> posed, ReadOnlySpan<PointBatch> relaxed, Span<PointBatch> moves)
    {
        var around = _spokes.AsSpan(_starts[unknown].._starts[unknown + 1]);
        BestAxes(around, relaxed, _free[unknown], out var x, out var y, out var z);
        ref readonly var centre = ref posed[_free[unknown]];
        var total = default(PointBatch);
        foreach (ref readonly var spoke in around)
        {
            var pull = (x * spoke.Rest.X + y * spoke.Rest.Y + z * spoke.Rest.Z - (posed[spoke.Vertex] - centre)) * spoke.Share;
            moves[spoke.Unknown] += pull;
            total += pull;
        }

        moves[unknown] -= total;
        return z;
    }

    /// <summary>
    /// The axes that best turn a vertex's tangent plane onto its edges. On a surface this polar decomposition has a closed
    /// form, so it needs no SVD and no first guess.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BestAxes(ReadOnlySpan<Spoke> around, ReadOnlySpan<PointBatch> points, int vertex, out PointBatch x,
        out PointBatch y, out PointBatch z)
    {
        var centre = points[vertex];
        PointBatch along = default, across = default;
        foreach (ref readonly var spoke in around)
        {
            var edge = points[spoke.Vertex] - centre;
            along += edge * spoke.InPlane.X;
            across += edge * spoke.InPlane.Y;
        }

        z = along.Cross(across).Unit();
        x = (along + across.Cross(z)).Unit();
        y = z.Cross(x);
    }

    private static Vector3 Unit(Vector3 vector) => vector / MathF.Sqrt(vector.LengthSquared() + 1e-30f);

    private Spoke[] Spokes(PointBatch[] rest, int vertex, Vector3 normal, List<(int Other, float Weight)> edges, int[] unknowns)
    {
        var along = Unit(Vector3.Cross(normal, MathF.Abs(normal.X) < 0.7f ? Vector3.UnitX : Vector3.UnitY));
        var across = Vector3.Cross(normal, along);
        var around = new Spoke[edges.Count];
        foreach (var (index, (other, weight)) in edges.Index())
        {
            var edge = (rest[other] - rest[vertex])[0];
            // An edge between two free vertices is met from both ends.
            var share = unknowns[other] < _free.Length ? weight / 2 : weight;
            var inPlane = new Vector2(Vector3.Dot(edge, along), Vector3.Dot(edge, across)) * weight;
            around[index] = new(other, unknowns[other], share, inPlane, edge);
        }

        BestAxes(around, rest, vertex, out var xs, out var ys, out var zs);
        var (x, y, z) = (xs[0], ys[0], zs[0]);
        return Array.ConvertAll(around, spoke =>
            spoke with { Rest = new(Vector3.Dot(spoke.Rest, x), Vector3.Dot(spoke.Rest, y), Vector3.Dot(spoke.Rest, z)) });
    }

    /// <returns>For each vertex, its edges' cotangent weights and its share of the surface.</returns>
    private static (List<(int Other, float Weight)>[] Edges, float[] Areas) Measure(Vector3[] rest, int[] triangles)
    {
        var (edges, areas) = (Array.ConvertAll(rest, _ => new List<(int Other, float Weight)>()), new float[rest.Length]);
        void Add(int from, int to, float weight)
        {
            var known = 0;
            while (known < edges[from].Count && edges[from][known].Other != to)
                known++;
            if (known == edges[from].Count)
                edges[from].Add((to, weight));
            else
                edges[from][known] = (to, edges[from][known].Weight + weight);
        }

        for (var corner = 0; corner < triangles.Length; corner++)
        {
            var (from, to) = (triangles[corner], MeshGraph.EdgeEnd(triangles, corner));
            var facing = triangles[corner - corner % 3 + (corner + 2) % 3];
            var (first, second) = (rest[from] - rest[facing], rest[to] - rest[facing]);
            var doubleArea = Vector3.Cross(first, second).Length();
            if (doubleArea == 0)
                continue;
            var weight = Math.Clamp(Vector3.Dot(first, second) / doubleArea, LeastCotangent, MostCotangent) / 2;
            Add(from, to, weight);
            Add(to, from, weight);
            areas[facing] += doubleArea / 6;
        }

        return (edges, areas);
    }

    /// <summary>An edge, seen from one end.</summary>
    /// <param name="InPlane">The edge in the tangent plane, times its weight.</param>
    /// <param name="Rest">The edge in the axes that <see cref="BestAxes"/> gives at rest.</param>
    private readonly record struct Spoke(int Vertex, int Unknown, float Share, Vector2 InPlane, Vector3 Rest);
}
