using System.Runtime.CompilerServices;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// As-rigid-as-possible relaxation (Sorkine and Alexa, 2007): moves a posed mesh so that the edges round each vertex are
/// a turned copy of those at rest, while a spring holds the vertex near where it was put. Thread-safe.
/// </summary>
internal sealed class Relaxation
{
    private const int Iterations = 2;

    // An obtuse triangle's cotangent is negative, and a sliver's is huge. Neither makes a stable spring.
    private const float LeastCotangent = 0.05f, MostCotangent = 3;

    // A surface alone has no volume to keep, and would flatten over a bent knee. It may sink by this share of what it wants.
    private const float Sinking = 0.25f;

    private readonly int[] free;
    private readonly int[] starts;
    private readonly Spoke[] spokes;
    private readonly SparseCholesky system;

    /// <param name="reach">For each vertex, the metres over which a strain is spread. With 0 it stays where it is put.</param>
    public Relaxation(Vector3[] rest, int[] triangles, float[] reach)
    {
        var (edges, areas) = Measure(rest, triangles);
        var normals = Normals.Of(rest, triangles);
        free = [.. Enumerable.Range(0, rest.Length).Where(vertex => reach[vertex] > 0 && areas[vertex] > 0)];
        var unknowns = new int[rest.Length];
        Array.Fill(unknowns, free.Length);
        foreach (var (unknown, vertex) in free.Index())
            unknowns[vertex] = unknown;

        var (all, diagonal, links) = (new List<Spoke>(), new float[free.Length], new List<(int, int, float)>());
        starts = new int[free.Length + 1];
        foreach (var (unknown, vertex) in free.Index())
        {
            all.AddRange(Spokes(rest, vertex, normals[vertex], edges[vertex], unknowns));
            starts[unknown + 1] = all.Count;
            diagonal[unknown] = areas[vertex] / (reach[vertex] * reach[vertex]);
            foreach (var (other, weight) in edges[vertex])
            {
                diagonal[unknown] += weight;
                if (unknowns[other] < unknown)
                    links.Add((unknown, unknowns[other], -weight));
            }
        }

        (spokes, system) = ([.. all], new(diagonal, links));
    }

    public Vector3[] Relax(Vector3[] posed)
    {
        var relaxed = (Vector3[])posed.Clone();
        // The last one takes the pulls on fixed vertices.
        var (moves, normals) = (new Vector4[free.Length + 1], new Vector3[free.Length]);
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            Array.Clear(moves);
            for (var unknown = 0; unknown < free.Length; unknown++)
            {
                var around = spokes.AsSpan(starts[unknown]..starts[unknown + 1]);
                var (x, y, z) = BestAxes(around, relaxed, free[unknown]);
                var (centre, total) = (posed[free[unknown]], Vector4.Zero);
                normals[unknown] = z;
                foreach (ref readonly var spoke in around)
                {
                    var wanted = x * spoke.Rest.X + y * spoke.Rest.Y + z * spoke.Rest.Z;
                    var pull = (wanted - (posed[spoke.Vertex] - centre)).AsVector4() * spoke.Share;
                    moves[spoke.Unknown] += pull;
                    total += pull;
                }

                moves[unknown] -= total;
            }

            system.Solve(moves);
            for (var unknown = 0; unknown < free.Length; unknown++)
            {
                var move = moves[unknown].AsVector3();
                var sunk = float.MinNative(Vector3.Dot(move, normals[unknown]), 0);
                relaxed[free[unknown]] = posed[free[unknown]] + move - normals[unknown] * (sunk * (1 - Sinking));
            }
        }

        return relaxed;
    }

    /// <summary>
    /// The axes that best turn a vertex's tangent plane onto its edges. On a surface this polar decomposition has a closed
    /// form, so it needs no SVD and no first guess.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector3 X, Vector3 Y, Vector3 Z) BestAxes(ReadOnlySpan<Spoke> around, Vector3[] points, int vertex)
    {
        var (centre, along, across) = (points[vertex], Vector3.Zero, Vector3.Zero);
        foreach (ref readonly var spoke in around)
        {
            var edge = points[spoke.Vertex] - centre;
            along += edge * spoke.InPlane.X;
            across += edge * spoke.InPlane.Y;
        }

        var z = Unit(Vector3.Cross(along, across));
        var x = Unit(along + Vector3.Cross(across, z));
        return (x, Vector3.Cross(z, x), z);
    }

    private static Vector3 Unit(Vector3 vector) => vector / MathF.Sqrt(vector.LengthSquared() + 1e-30f);

    private Spoke[] Spokes(Vector3[] rest, int vertex, Vector3 normal, List<(int Other, float Weight)> edges, int[] unknowns)
    {
        var along = Unit(Vector3.Cross(normal, MathF.Abs(normal.X) < 0.7f ? Vector3.UnitX : Vector3.UnitY));
        var across = Vector3.Cross(normal, along);
        var around = new Spoke[edges.Count];
        foreach (var (index, (other, weight)) in edges.Index())
        {
            var edge = rest[other] - rest[vertex];
            // An edge between two free vertices is met from both ends.
            var share = unknowns[other] < free.Length ? weight / 2 : weight;
            var inPlane = new Vector2(Vector3.Dot(edge, along), Vector3.Dot(edge, across)) * weight;
            around[index] = new(other, unknowns[other], share, inPlane, edge);
        }

        var (x, y, z) = BestAxes(around, rest, vertex);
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
