using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>The edge weights of a triangle mesh's cotangent Laplacian, and its lumped vertex areas.</summary>
internal static class CotangentWeights
{
    // An obtuse triangle's cotangent is negative, and a sliver's is huge. Neither makes a stable spring.
    private const float LeastCotangent = 0.05f, MostCotangent = 3;

    /// <param name="rest">The vertices, in metres.</param>
    /// <returns>For each vertex, its edges' weights, and a third of its triangles' area in square metres.</returns>
    public static (List<(int Other, float Weight)>[] Edges, float[] Areas) Of(Vector3[] rest, int[] triangles)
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
            var opposite = triangles[corner - corner % 3 + (corner + 2) % 3];
            var (first, second) = (rest[from] - rest[opposite], rest[to] - rest[opposite]);
            var doubleArea = Vector3.Cross(first, second).Length();
            if (doubleArea == 0)
                continue;
            var weight = Math.Clamp(Vector3.Dot(first, second) / doubleArea, LeastCotangent, MostCotangent) / 2;
            Add(from, to, weight);
            Add(to, from, weight);
            areas[opposite] += doubleArea / 6;
        }

        return (edges, areas);
    }
}
