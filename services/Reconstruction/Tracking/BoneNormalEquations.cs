using MathNet.Numerics.LinearAlgebra;

namespace Reenact.Reconstruction;

/// <summary>
/// The normal equations (JtJ, JtR) of many points on one bone, in the bone's six degrees of freedom (DOF): translation and
/// rotation. They add six residuals to the whole body's equations, where the points themselves would add thousands.
/// </summary>
internal sealed class BoneNormalEquations
{
    private const int Dof = 6;

    private readonly double[] _jtJ = new double[Dof * Dof];
    private readonly double[] _jtR = new double[Dof];

    /// <param name="lever">From the joint to the point, in the camera's space, in metres.</param>
    /// <param name="uGradient">The gradient of the point's pixel column (u) by its position.</param>
    /// <param name="vGradient">The same for its row (v).</param>
    /// <param name="imageJtJ">The point's JtJ by its pixel coordinates: the elements uu, uv and vv.</param>
    /// <param name="imageJtR">Its JtR by u and v.</param>
    public void Add(Vector3 lever, Vector3 uGradient, Vector3 vGradient, Vector3 imageJtJ, Vector2 imageJtR)
    {
        var (uAngular, vAngular) = (Vector3.Cross(lever, uGradient), Vector3.Cross(lever, vGradient));
        ReadOnlySpan<float> uRow = [uGradient.X, uGradient.Y, uGradient.Z, uAngular.X, uAngular.Y, uAngular.Z];
        ReadOnlySpan<float> vRow = [vGradient.X, vGradient.Y, vGradient.Z, vAngular.X, vAngular.Y, vAngular.Z];
        for (var row = 0; row < Dof; row++)
        {
            _jtR[row] += uRow[row] * imageJtR.X + vRow[row] * imageJtR.Y;
            var byU = (double)uRow[row] * imageJtJ.X + (double)vRow[row] * imageJtJ.Y;
            var byV = (double)uRow[row] * imageJtJ.Y + (double)vRow[row] * imageJtJ.Z;
            for (var column = 0; column < Dof; column++)
                _jtJ[row * Dof + column] += byU * uRow[column] + byV * vRow[column];
        }
    }

    /// <summary>Adds six residuals with the same normal equations as all the points, from JtJ's Cholesky factor.</summary>
    public void AddTo(NormalEquations equations, BodyState body, int joint)
    {
        var jtJ = CreateMatrix.Dense(Dof, Dof, _jtJ);
        if (!(jtJ.Trace() > 0))
            return;
        // An untextured or tiny bone makes JtJ singular, so it needs Tikhonov regularisation before it can be factorised.
        const double Regularisation = 1e-6;
        var factor = (jtJ + CreateMatrix.DenseIdentity<double>(Dof) * (Regularisation * jtJ.Trace())).Cholesky().Factor;
        var residuals = factor.Solve(CreateVector.Dense(_jtR));
        var (linearJacobian, angularJacobian) = (body.AtJoint(joint).Derivatives, body.AngularJacobian(joint));
        var jacobianRow = new float[linearJacobian.Length];
        for (var row = 0; row < Dof; row++)
        {
            Vector3 Part(int first) =>
                new((float)factor[first, row], (float)factor[first + 1, row], (float)factor[first + 2, row]);
            var (linear, angular) = (Part(0), Part(3));
            for (var unknown = 0; unknown < jacobianRow.Length; unknown++)
                jacobianRow[unknown] =
                    Vector3.Dot(linearJacobian[unknown], linear) + Vector3.Dot(angularJacobian[unknown], angular);
            equations.Add((float)residuals[row], jacobianRow, sigma: 1);
        }
    }
}
