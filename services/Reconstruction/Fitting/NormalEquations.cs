using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Reenact.Reconstruction;

/// <summary>
/// The normal equations of a least-squares problem, JtJ · step = -JtR, where J is the Jacobian and R holds the residuals.
/// They are accumulated one residual at a time, with the cost.
/// </summary>
internal sealed class NormalEquations(int unknowns)
{
    private readonly float[] _jtJ = new float[unknowns * unknowns];
    private readonly float[] _jtR = new float[unknowns];

    public double Cost { get; private set; }

    /// <param name="jacobianRow">The derivative of <paramref name="residual"/> by each unknown.</param>
    /// <param name="sigma">The residual's standard deviation.</param>
    /// <param name="lossScale">The scale of the robust <see cref="CauchyLoss"/>, in sigmas.</param>
    public void Add(float residual, ReadOnlySpan<float> jacobianRow, float sigma, float lossScale = CauchyLoss.Quadratic)
    {
        var (loss, weight) = CauchyLoss.Of(residual, sigma, lossScale);
        Cost += loss;
        for (var row = 0; row < unknowns; row++)
        {
            if (jacobianRow[row] == 0)
                continue;
            var jtJRow = _jtJ.AsSpan(row * unknowns, unknowns);
            TensorPrimitives.MultiplyAdd(jacobianRow, weight * jacobianRow[row], jtJRow, jtJRow);
            _jtR[row] += weight * jacobianRow[row] * residual;
        }
    }

    /// <summary>Adds a Gaussian prior on one unknown, which is <paramref name="residual"/> away from its mean.</summary>
    public void AddPrior(int unknown, float residual, float sigma)
    {
        Cost += residual * residual / (sigma * sigma);
        _jtJ[unknown * unknowns + unknown] += 1 / (sigma * sigma);
        _jtR[unknown] += residual / (sigma * sigma);
    }

    /// <summary>Solves for the Gauss-Newton step, with JtJ's diagonal scaled by 1 + damping (Marquardt's scaling).</summary>
    public double[] Solve(double damping)
    {
        var system = Matrix<double>.Build.Dense(unknowns, unknowns, (row, column) =>
            row == column ? _jtJ[row * unknowns + row] * (1 + damping + 1e-5) + 1e-6 : _jtJ[row * unknowns + column]);
        return system.LU().Solve(CreateVector.Dense(unknowns, row => -(double)_jtR[row])).ToArray();
    }
}
