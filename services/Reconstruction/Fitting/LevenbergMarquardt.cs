namespace Reenact.Reconstruction;

/// <summary>Levenberg-Marquardt (LM): non-linear least squares by Gauss-Newton steps with adaptive damping.</summary>
internal static class LevenbergMarquardt
{
    private const double InitialDamping = 0.1;

    // A rejected step multiplies the damping, and an accepted one divides it.
    private const double DampingIncrease = 6, DampingDecrease = 3;

    // It has converged when a step with less damping than this lowers the cost by less than the relative tolerance.
    private const double ConvergedDamping = 0.02, RelativeTolerance = 1e-3;

    /// <param name="maxIterations">Rejected steps count too.</param>
    /// <param name="addResiduals">Adds the residuals and their Jacobian rows at the given unknowns.</param>
    public static (float[] Best, double Cost) Minimise(
        float[] start, int maxIterations, Action<float[], NormalEquations> addResiduals)
    {
        NormalEquations Linearise(float[] point)
        {
            var equations = new NormalEquations(point.Length);
            addResiduals(point, equations);
            return equations;
        }

        var (best, current, damping) = (start, Linearise(start), InitialDamping);
        for (var iteration = 0; iteration < maxIterations; iteration++)
        {
            float[] trial = [.. best.Zip(current.Solve(damping), (value, delta) => value + (float)delta)];
            var next = Linearise(trial);
            if (!(next.Cost < current.Cost))
            {
                damping *= DampingIncrease;
                continue;
            }

            var converged = current.Cost - next.Cost < RelativeTolerance * current.Cost && damping < ConvergedDamping;
            (best, current, damping) = (trial, next, damping / DampingDecrease);
            if (converged)
                break;
        }

        return (best, current.Cost);
    }
}
