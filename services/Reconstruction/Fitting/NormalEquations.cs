using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Reenact.Reconstruction;

/// <summary>A sum of squared residuals with its normal equations, for Levenberg-Marquardt.</summary>
internal sealed class NormalEquations(int unknowns)
{
    /// <summary>For a residual that is never an outlier.</summary>
    public const float Exact = 1e4f;

    private readonly float[] _curvature = new float[unknowns * unknowns];
    private readonly float[] _slope = new float[unknowns];

    public double Cost { get; private set; }

    /// <param name="measure">Adds the residuals at the given unknowns.</param>
    public static (float[] Best, double Cost) Minimise(float[] start, int steps, Action<float[], NormalEquations> measure)
    {
        // It has settled when a step that is hardly damped lowers the cost by less than this share.
        const double LeastGain = 1e-3, HardlyDamped = 0.02;
        NormalEquations At(float[] point)
        {
            var sum = new NormalEquations(point.Length);
            measure(point, sum);
            return sum;
        }

        var (best, current, damping) = (start, At(start), 0.1);
        for (var step = 0; step < steps; step++)
        {
            float[] trial = [.. best.Zip(current.Step(damping), (value, move) => value + (float)move)];
            var next = At(trial);
            if (!(next.Cost < current.Cost))
            {
                damping *= 6;
                continue;
            }

            var settled = current.Cost - next.Cost < LeastGain * current.Cost && damping < HardlyDamped;
            (best, current, damping) = (trial, next, damping / 3);
            if (settled)
                break;
        }

        return (best, current.Cost);
    }

    /// <param name="gradient">Of <paramref name="error"/>, by each unknown.</param>
    /// <param name="sigma">The error to expect.</param>
    /// <param name="outlier">Beyond this many sigmas an error counts for less and less (Cauchy's loss).</param>
    public void Add(float error, ReadOnlySpan<float> gradient, float sigma, float outlier = Exact)
    {
        var excess = (double)error * error / (sigma * sigma * outlier * outlier);
        Cost += outlier * outlier * Math.Log(1 + excess);
        var weight = (float)(1 / (sigma * sigma * (1 + excess)));
        for (var row = 0; row < unknowns; row++)
        {
            if (gradient[row] == 0)
                continue;
            var line = _curvature.AsSpan(row * unknowns, unknowns);
            TensorPrimitives.MultiplyAdd(gradient, weight * gradient[row], line, line);
            _slope[row] += weight * gradient[row] * error;
        }
    }

    /// <summary>Pulls one unknown, which is <paramref name="error"/> away from where it should be.</summary>
    public void AddPrior(int unknown, float error, float sigma)
    {
        Cost += error * error / (sigma * sigma);
        _curvature[unknown * unknowns + unknown] += 1 / (sigma * sigma);
        _slope[unknown] += error / (sigma * sigma);
    }

    /// <summary>The change of the unknowns that would bring the sum to its least, if the residuals were linear.</summary>
    public double[] Step(double damping)
    {
        var system = Matrix<double>.Build.Dense(unknowns, unknowns, (row, column) =>
            row == column ? _curvature[row * unknowns + row] * (1 + damping + 1e-5) + 1e-6 : _curvature[row * unknowns + column]);
        return system.LU().Solve(CreateVector.Dense(unknowns, row => -(double)_slope[row])).ToArray();
    }
}
