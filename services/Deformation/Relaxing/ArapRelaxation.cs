using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// As-rigid-as-possible (ARAP) relaxation (Sorkine and Alexa, 2007): moves a posed mesh so that each vertex's one-ring is a
/// rotated copy of its rest shape, while a soft constraint holds the vertex near its posed position. Each iteration is a local
/// step, which fits the rotations, and a global step, which solves for the displacements. Thread-safe.
/// </summary>
internal sealed class ArapRelaxation
{
    private const int Iterations = 2;

    // A surface has no volume to keep, and would flatten over a bent knee. So only this share of an inward move is made.
    private const float InwardShare = 0.25f;

    private readonly int[] _free;
    private readonly int[] _starts;
    private readonly Spoke[] _spokes;
    private readonly SparseCholesky _cholesky;

    /// <param name="reach">For each vertex, the metres over which a strain is spread. With 0 it stays where it is put.</param>
    public ArapRelaxation(Vector3[] rest, int[] triangles, float[] reach)
    {
        var (edges, areas) = CotangentWeights.Of(rest, triangles);
        var (normals, batched) = (Normals.Of(rest, triangles), Array.ConvertAll(rest, PointBatch.Of));
        _free = [.. Enumerable.Range(0, rest.Length).Where(vertex => reach[vertex] > 0 && areas[vertex] > 0)];
        var unknowns = new int[rest.Length];
        Array.Fill(unknowns, _free.Length);
        foreach (var (unknown, vertex) in _free.Index())
            unknowns[vertex] = unknown;

        var (all, diagonal, offDiagonal) = (new List<Spoke>(), new float[_free.Length], new List<(int, int, float)>());
        _starts = new int[_free.Length + 1];
        foreach (var (unknown, vertex) in _free.Index())
        {
            all.AddRange(Spokes(batched, vertex, normals[vertex], edges[vertex], unknowns));
            _starts[unknown + 1] = all.Count;
            diagonal[unknown] = areas[vertex] / (reach[vertex] * reach[vertex]);
            foreach (var (other, weight) in edges[vertex])
            {
                diagonal[unknown] += weight;
                if (unknowns[other] < unknown)
                    offDiagonal.Add((unknown, unknowns[other], -weight));
            }
        }

        (_spokes, _cholesky) = ([.. all], new(diagonal, offDiagonal));
    }

    /// <summary>
    /// Relaxes up to <see cref="PointBatch.Count"/> frames in place, at the cost of one. They don't affect each other.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Relax(ReadOnlySpan<Vector3[]> frames)
    {
        var count = frames[0].Length;
        var buffer = FrameArrayPool<PointBatch>.Rent(2 * count + 2 * _free.Length + 1);
        var posed = buffer.AsSpan(0, count);
        var relaxed = buffer.AsSpan(count, count);
        var normals = buffer.AsSpan(2 * count, _free.Length);
        // The right-hand side, and then the solution. Its last entry absorbs the terms of fixed vertices.
        var displacements = buffer.AsSpan(2 * count + _free.Length, _free.Length + 1);
        Interleave(frames, posed);
        posed.CopyTo(relaxed);
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            displacements.Clear();
            for (var unknown = 0; unknown < _free.Length; unknown++)
                normals[unknown] = LocalStep(unknown, posed, relaxed, displacements);
            _cholesky.Solve(displacements);
            for (var unknown = 0; unknown < _free.Length; unknown++)
            {
                var inward = Vector.MinNative(displacements[unknown].Dot(normals[unknown]), Vector<float>.Zero);
                relaxed[_free[unknown]] =
                    posed[_free[unknown]] + displacements[unknown] - normals[unknown] * (inward * (1 - InwardShare));
            }
        }

        foreach (var vertex in _free)
        {
            var values = MemoryMarshal.Cast<PointBatch, float>(relaxed.Slice(vertex, 1));
            for (var lane = 0; lane < frames.Length; lane++)
                frames[lane][vertex] = new(values[lane], values[PointBatch.Count + lane], values[2 * PointBatch.Count + lane]);
        }

        FrameArrayPool<PointBatch>.Return(buffer);
    }

    private static void Interleave(ReadOnlySpan<Vector3[]> frames, Span<PointBatch> points)
    {
        for (var vertex = 0; vertex < points.Length; vertex++)
        {
            var values = MemoryMarshal.Cast<PointBatch, float>(points.Slice(vertex, 1));
            for (var lane = 0; lane < PointBatch.Count; lane++)
            {
                ref var point = ref frames[Math.Min(lane, frames.Length - 1)][vertex];
                (values[lane], values[PointBatch.Count + lane], values[2 * PointBatch.Count + lane]) =
                    (point.X, point.Y, point.Z);
            }
        }
    }

    /// <summary>Fits one vertex's rotation, and adds its edges' terms to the right-hand side.</summary>
    /// <returns>Its normal.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PointBatch LocalStep(
        int unknown, ReadOnlySpan<PointBatch> posed, ReadOnlySpan<PointBatch> relaxed, Span<PointBatch> displacements)
    {
        var oneRing = _spokes.AsSpan(_starts[unknown].._starts[unknown + 1]);
        FitRotation(oneRing, relaxed, _free[unknown], out var x, out var y, out var z);
        ref readonly var centre = ref posed[_free[unknown]];
        var total = default(PointBatch);
        foreach (ref readonly var spoke in oneRing)
        {
            var term = (x * spoke.Rest.X + y * spoke.Rest.Y + z * spoke.Rest.Z - (posed[spoke.Vertex] - centre)) * spoke.Weight;
            displacements[spoke.Unknown] += term;
            total += term;
        }

        displacements[unknown] -= total;
        return z;
    }

    /// <summary>
    /// The rotation, as three axes, that best maps a vertex's tangent plane onto its edges. On a surface this polar decomposition
    /// has a closed form, so it needs no SVD and no initial guess.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FitRotation(
        ReadOnlySpan<Spoke> oneRing, ReadOnlySpan<PointBatch> points, int vertex,
        out PointBatch x, out PointBatch y, out PointBatch z)
    {
        var centre = points[vertex];
        PointBatch along = default, across = default;
        foreach (ref readonly var spoke in oneRing)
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
        var oneRing = new Spoke[edges.Count];
        foreach (var (index, (other, weight)) in edges.Index())
        {
            var edge = (rest[other] - rest[vertex])[0];
            // An edge between two free vertices is met from both ends.
            var rhsWeight = unknowns[other] < _free.Length ? weight / 2 : weight;
            var inPlane = new Vector2(Vector3.Dot(edge, along), Vector3.Dot(edge, across)) * weight;
            oneRing[index] = new(other, unknowns[other], rhsWeight, inPlane, edge);
        }

        FitRotation(oneRing, rest, vertex, out var xs, out var ys, out var zs);
        var (x, y, z) = (xs[0], ys[0], zs[0]);
        return Array.ConvertAll(oneRing, spoke =>
            spoke with { Rest = new(Vector3.Dot(spoke.Rest, x), Vector3.Dot(spoke.Rest, y), Vector3.Dot(spoke.Rest, z)) });
    }

    /// <summary>An edge of a one-ring, seen from its centre.</summary>
    /// <param name="InPlane">The edge in the tangent plane, times its weight.</param>
    /// <param name="Rest">The edge in the axes that <see cref="FitRotation"/> gives at rest.</param>
    private readonly record struct Spoke(int Vertex, int Unknown, float Weight, Vector2 InPlane, Vector3 Rest);
}
