namespace Reenact.Graphics;

internal static class Normals
{
    /// <summary>Each vertex's unit normal: the mean of its triangles', weighted by their areas.</summary>
    public static Vector3[] Of(Vector3[] vertices, int[] triangles)
    {
        var normals = new Vector3[vertices.Length];
        for (var corner = 0; corner < triangles.Length; corner += 3)
        {
            var (a, b, c) = (triangles[corner], triangles[corner + 1], triangles[corner + 2]);
            var normal = Vector3.Cross(vertices[b] - vertices[a], vertices[c] - vertices[a]);
            normals[a] += normal;
            normals[b] += normal;
            normals[c] += normal;
        }

        foreach (ref var normal in normals.AsSpan())
            normal = normal.LengthSquared() > 0 ? Vector3.Normalize(normal) : Vector3.UnitY;
        return normals;
    }
}
