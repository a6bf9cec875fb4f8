namespace Reenact.Motion;

/// <summary>The orthonormal discrete cosine transform (DCT-II) along time, truncated to its lowest frequencies.</summary>
internal static class Dct
{
    /// <returns>[frequencies, frames]. It maps frames to DCT coefficients, and its transpose is the inverse DCT.</returns>
    public static float[,] Matrix(int frequencies, int frames)
    {
        var matrix = new float[frequencies, frames];
        for (var frequency = 0; frequency < frequencies; frequency++)
        {
            var norm = MathF.Sqrt((frequency == 0 ? 1f : 2f) / frames);
            for (var frame = 0; frame < frames; frame++)
                matrix[frequency, frame] = MathF.Cos(MathF.PI * frequency * (frame + 0.5f) / frames) * norm;
        }

        return matrix;
    }
}
