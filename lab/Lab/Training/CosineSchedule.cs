namespace Reenact.Lab;

/// <summary>A learning-rate schedule: cosine annealing to zero (Loshchilov and Hutter, 2017), with a linear warm-up.</summary>
internal static class CosineSchedule
{
    private const int WarmUpSteps = 200;

    /// <param name="step">Counted from 0.</param>
    public static double LearningRate(double peak, int step, int steps) =>
        peak * Math.Min(1, (step + 1.0) / WarmUpSteps) * (1 + Math.Cos(Math.PI * step / steps)) / 2;
}
