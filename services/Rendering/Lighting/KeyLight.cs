using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>The one directional light that shades the person and casts their shadow. The rest of the light is ambient.</summary>
/// <param name="Direction">Towards the light, in camera space.</param>
/// <param name="Share">Its fraction of all the light on a surface that faces the camera.</param>
internal readonly record struct KeyLight(Vector3 Direction, float Share)
{
    // It is broad, and so reaches this cosine past the terminator (wrap lighting).
    private const float Wrap = 0.35f;

    // Highlight compression: only this fraction of any brightening is kept, or white cloth would clip.
    private const float Highlights = 0.25f;

    public static KeyLight Studio { get; } = new(StudioLight.KeyDirection, 0.58f);

    /// <summary>1 if it stands on the picture's left, and -1 on the right.</summary>
    public float Side => Direction.X <= 0 ? 1 : -1;

    public Vector3 Towards(in Camera camera) => Vector3.Transform(Direction, camera.Rotation);

    /// <summary>The light on a slanted surface, as a share of that on one that faces the camera.</summary>
    public float Diffuse(float cosine) => float.MaxNative(cosine + Wrap, 0) / (Direction.Z + Wrap);

    /// <returns>A factor on sRGB values, which go nearly with the square root of the light.</returns>
    public float Shade(float direct, float ambient)
    {
        var shade = MathF.Sqrt(Share * direct + (1 - Share) * ambient);
        return float.MinNative(shade, 1 + Highlights * (shade - 1));
    }
}
