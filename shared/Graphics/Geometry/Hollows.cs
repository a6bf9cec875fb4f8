namespace Reenact.Graphics;

internal static class Hollows
{
    /// <summary>Laplacian smoothing that may only move vertices outwards, so that hollows fill and nothing shrinks.</summary>
    /// <param name="strength">For each vertex, from 0 to 1.</param>
    public static Vector3[] Bridge(Vector3[] vertices, int[] triangles, MeshGraph graph, float[] strength, int rounds)
    {
        vertices = (Vector3[])vertices.Clone();
        for (var round = 0; round < rounds; round++)
        {
            var normals = Normals.Of(vertices, triangles);
            var smooth = graph.Smooth(vertices, 1);
            for (var vertex = 0; vertex < vertices.Length; vertex++)
            {
                var outwards = MathF.Max(Vector3.Dot(smooth[vertex] - vertices[vertex], normals[vertex]), 0);
                vertices[vertex] += normals[vertex] * (outwards * strength[vertex]);
            }
        }

        return vertices;
    }
}
