using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>
/// Decimates a closed mesh by half-edge collapse, shortest edges first. Every vertex that is left is one of the original ones.
/// </summary>
internal sealed class EdgeCollapse
{
    // A collapse may turn a triangle this far (a cosine) from the surface around it.
    private const float LeastNormalCosine = 0.5f;

    private readonly Vector3[] _vertices;
    private readonly Vector3[] _normals;
    private readonly List<int[]>[] _fans;

    private EdgeCollapse(Vector3[] vertices, int[] triangles)
    {
        _vertices = vertices;
        _normals = new MeshGraph(vertices.Length, triangles).Smooth(Normals.Of(vertices, triangles), 2);
        _fans = Array.ConvertAll(vertices, _ => new List<int[]>());
        foreach (var triangle in triangles.Chunk(3))
            Array.ForEach(triangle, corner => _fans[corner].Add(triangle));
    }

    /// <param name="shortestEdge">For each vertex; 0 keeps it.</param>
    /// <returns>The original indices of the vertices that are left, and triangles that index that list.</returns>
    public static (int[] Kept, int[] Triangles) Run(Vector3[] vertices, int[] triangles, float[] shortestEdge)
    {
        var mesh = new EdgeCollapse(vertices, triangles);
        // Shortest first, so that crowded places thin out evenly.
        const int Passes = 20;
        for (var pass = 1; pass <= Passes; pass++)
        {
            // A removed vertex's neighbours wait for the next pass, or a whole row would collapse like a zip.
            var waiting = new bool[vertices.Length];
            for (var vertex = 0; vertex < vertices.Length; vertex++)
            {
                if (waiting[vertex])
                    continue;
                var within = MathF.Min(1.25f * pass / Passes, 1) * shortestEdge[vertex];
                Array.ForEach(mesh.TryCollapse(vertex, within), neighbour => waiting[neighbour] = true);
            }
        }

        var kept = Enumerable.Range(0, vertices.Length).Where(vertex => mesh._fans[vertex].Count > 0).ToArray();
        var left = kept.SelectMany(vertex => mesh._fans[vertex].Where(triangle => triangle[0] == vertex));
        return (kept, [.. left.SelectMany(triangle => triangle).Select(corner => Array.BinarySearch(kept, corner))]);
    }

    /// <returns>Its neighbours, if it was removed.</returns>
    private int[] TryCollapse(int vertex, float within)
    {
        var ring = OneRing(vertex);
        float Length(int other) => Vector3.Distance(_vertices[vertex], _vertices[other]);
        foreach (var into in ring.Where(other => Length(other) < within).OrderBy(Length))
        {
            // The link condition: with more shared neighbours than the edge's own two, the surface would pinch.
            if (OneRing(into).Count(ring.Contains) != 2
                || _fans[vertex].Any(triangle => !triangle.Contains(into) && FoldsOver(triangle, vertex, into)))
                continue;
            foreach (var triangle in _fans[vertex].ToArray())
            {
                if (triangle.Contains(into))
                {
                    Array.ForEach(triangle, corner => _fans[corner].Remove(triangle));
                    continue;
                }

                triangle[Array.IndexOf(triangle, vertex)] = into;
                _fans[into].Add(triangle);
            }

            _fans[vertex].Clear();
            return ring;
        }

        return [];
    }

    private int[] OneRing(int vertex) =>
        [.. _fans[vertex].SelectMany(triangle => triangle).Where(corner => corner != vertex).Distinct()];

    private bool FoldsOver(int[] triangle, int from, int into)
    {
        var moved = Array.ConvertAll(triangle, corner => _vertices[corner == from ? into : corner]);
        var normal = Vector3.Cross(moved[1] - moved[0], moved[2] - moved[0]);
        return Vector3.Dot(normal, Vector3.Normalize(_normals[from])) < LeastNormalCosine * normal.Length();
    }
}
