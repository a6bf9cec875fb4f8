using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>The one light that shades the person and casts their shadow, with an even fill from all round.</summary>
/// <param name="Direction">The way to it, in the camera's axes.</param>
/// <param name="Share">Of the light on a surface that faces the camera.</param>
internal readonly record struct KeyLight(Vector3 Direction, float Share)
{
    // It is broad, and so reaches this cosine past the terminator (wrap lighting).
    private const float Wrap = 0.35f;

    // The share that is kept of any brightening, or white cloth would burn out.
    private const float Highlights = 0.25f;

    public static KeyLight Studio { get; } = new(StudioLight.KeyDirection, 0.58f);

    /// <summary>1 if it stands on the picture's left, and -1 on the right.</summary>
    public float Side => Direction.X <= 0 ? 1 : -1;

    public Vector3 Towards(in Camera camera) => Vector3.Transform(Direction, camera.Rotation);

    /// <summary>The light on a slanted surface, as a share of that on one that faces the camera.</summary>
    public float Diffuse(float cosine) => float.MaxNative(cosine + Wrap, 0) / (Direction.Z + Wrap);

    /// <returns>A factor on sRGB values, which go nearly with the square root of the light.</returns>
    public float Shade(float direct, float openness) => MathF.Sqrt(Share * direct + (1 - Share) * openness) is var shade
        ? float.MinNative(shade, 1 + Highlights * (shade - 1)) : 0;
}
