namespace Reenact.Graphics;

/// <summary>
/// A soft light just above the camera. A photo holds its own lighting, so reconstruction divides this light out as it
/// falls in the photo's pose, and rendering multiplies it in again: only what changes with the pose is added.
/// </summary>
internal static class StudioLight
{
    private static readonly Vector3 Direction = Vector3.Normalize(new(-0.2f, 0.4f, 1));

    /// <returns>A factor on sRGB values: 1 for a surface that faces the camera, about 0.75 at the outline.</returns>
    public static float Shade(Vector3 normal, in Camera camera)
    {
        const float Contrast = 0.27f;
        var lit = Vector3.Dot(Vector3.Transform(normal, Quaternion.Conjugate(camera.Rotation)), Direction);
        return 1 + Contrast * (MathF.Max(lit, -0.4f) - Direction.Z);
    }
}
