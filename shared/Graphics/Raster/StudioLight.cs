namespace Reenact.Graphics;

/// <summary>
/// A soft light just above the camera, which stands for the shading that every photo has towards a person's silhouette.
/// Reconstruction divides it out, and it is multiplied in again wherever the photo's own texture is drawn.
/// </summary>
internal static class StudioLight
{
    private const float Contrast = 0.27f;

    private static readonly Vector3 Direction = Vector3.Normalize(new(-0.2f, 0.4f, 1));

    /// <summary>The direction to the studio's key light, in camera space. It is on the side that walkers face.</summary>
    public static Vector3 KeyDirection { get; } = Vector3.Normalize(new(0.42f, 0.62f, 0.68f));

    /// <returns>A factor on sRGB values: 1 for a surface that faces the camera, about 0.75 at the silhouette.</returns>
    public static float Shade(Vector3 normal, in Camera camera) => Shade(normal, Towards(camera));

    /// <inheritdoc cref="Shade(Vector3, in Camera)"/>
    public static float Shade(Vector3 normal, Vector3 towards) =>
        1 + Contrast * (float.MaxNative(Vector3.Dot(normal, towards), -0.4f) - Direction.Z);

    /// <summary>The direction to the light, in world space.</summary>
    public static Vector3 Towards(in Camera camera) => Vector3.Transform(Direction, camera.Rotation);
}
