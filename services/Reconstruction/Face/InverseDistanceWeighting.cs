namespace Reenact.Reconstruction;

/// <summary>Inverse distance weighting (IDW, Shepard's method) of scattered displacements, with a power of four.</summary>
internal static class InverseDistanceWeighting
{
    // In square metres. It keeps the weight finite at a handle.
    private const float Softening = 1e-4f;

    /// <summary>The displacement at a point. Everything is in metres, in one space.</summary>
    public static Vector3 At(Vector3 point, (Vector3 From, Vector3 Move)[] handles)
    {
        var sum = handles.Aggregate(Vector4.Zero, (total, handle) =>
            total + new Vector4(handle.Move, 1) / MathF.Pow(Vector3.DistanceSquared(point, handle.From) + Softening, 2));
        return sum.AsVector3() / sum.W;
    }
}
