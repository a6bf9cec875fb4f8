using Reenact.Graphics;

namespace Reenact.Perception;

/// <summary>A vector for each cell of a picture, as one layer of a network computes it.</summary>
/// <param name="Values">[height, width, channels]</param>
internal sealed record FeatureMap(int Width, int Height, float[] Values)
{
    public int Channels { get; } = Values.Length / (Width * Height);

    public Span<float> this[int x, int y] => Values.AsSpan((y * Width + x) * Channels, Channels);

    public FeatureMap Columns(int left, int width)
    {
        var kept = new float[width * Height * Channels];
        for (var y = 0; y < Height; y++)
            Values.AsSpan((y * Width + left) * Channels, width * Channels).CopyTo(kept.AsSpan(y * width * Channels));
        return new(width, Height, kept);
    }

    /// <summary>Bilinear. Edges repeat their last cell.</summary>
    public void Sample(Vector2 point, Span<float> into)
    {
        var (cell, right, below, share) = BilinearSampling.Locate(point, Width, Height);
        var (a, b, c, d) =
            (cell * Channels, (cell + right) * Channels, (cell + below) * Channels, (cell + below + right) * Channels);
        for (var channel = 0; channel < Channels; channel++)
            into[channel] = float.Lerp(
                float.Lerp(Values[a + channel], Values[b + channel], share.X),
                float.Lerp(Values[c + channel], Values[d + channel], share.X), share.Y);
    }
}
