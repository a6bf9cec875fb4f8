namespace Reenact.Reconstruction;

/// <summary>A point in a triangle: its three vertices and its barycentric coordinates.</summary>
internal readonly record struct SurfacePoint(int A, int B, int C, Vector3 Weights)
{
    public static SurfacePoint In(int[] triangles, int triangle, Vector3 weights) =>
        new(triangles[3 * triangle], triangles[3 * triangle + 1], triangles[3 * triangle + 2], weights);

    public Vector3 Of(Vector3[] values) => values[A] * Weights.X + values[B] * Weights.Y + values[C] * Weights.Z;

    public float Of(float[] values) => values[A] * Weights.X + values[B] * Weights.Y + values[C] * Weights.Z;
}
