namespace Reenact.Body;

/// <summary>Smoothing and averaging of values that have one sample a frame.</summary>
internal static class TemporalFilters
{
    /// <summary>Gaussian smoothing in time. Beyond its ends, a curve holds its first and last value.</summary>
    public static Vector3[] Gaussian(IReadOnlyList<Vector3> values, float sigmaFrames)
    {
        var radius = KernelRadius(sigmaFrames);
        var kernel = Enumerable.Range(-radius, 2 * radius + 1)
            .Select(at => MathF.Exp(-at * at / (2 * sigmaFrames * sigmaFrames))).ToArray();
        var total = kernel.Sum();
        var smooth = new Vector3[values.Count];
        for (var frame = 0; frame < smooth.Length; frame++)
        {
            for (var tap = 0; tap < kernel.Length; tap++)
                smooth[frame] += values[Math.Clamp(frame + tap - radius, 0, smooth.Length - 1)] * (kernel[tap] / total);
        }

        return smooth;
    }

    public static float[] Gaussian(IReadOnlyList<float> values, float sigmaFrames) =>
        Array.ConvertAll(Gaussian([.. values.Select(value => new Vector3(value))], sigmaFrames), value => value.X);

    /// <summary>An upper envelope, which is nowhere below the values: a maximum filter, then Gaussian smoothing.</summary>
    public static float[] Envelope(float[] values, float sigmaFrames)
    {
        var radius = KernelRadius(sigmaFrames);
        var peaks = new float[values.Length];
        for (var frame = 0; frame < peaks.Length; frame++)
            peaks[frame] = values[Math.Max(frame - radius, 0)..Math.Min(frame + radius + 1, values.Length)].Max();
        return Gaussian(peaks, sigmaFrames);
    }

    public static Vector3 Mean(this IEnumerable<Vector3> values)
    {
        var (sum, count) = (Vector3.Zero, 0);
        foreach (var value in values)
            (sum, count) = (sum + value, count + 1);
        return sum / Math.Max(count, 1);
    }

    /// <summary>The mean of rotations that lie within a quarter turn or so of each other.</summary>
    public static Quaternion Mean(this IEnumerable<Quaternion> rotations) =>
        Quaternion.Normalize(rotations.Aggregate((sum, next) => Quaternion.Dot(sum, next) < 0 ? sum - next : sum + next));

    private static int KernelRadius(float sigmaFrames) => (int)MathF.Ceiling(2.5f * sigmaFrames);
}
