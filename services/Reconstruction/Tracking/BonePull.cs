using MathNet.Numerics.LinearAlgebra;

namespace Reenact.Reconstruction;

/// <summary>
/// Sums what many points of one bone say about its move and its spin, so that they cost the whole body's equations
/// six rows and not thousands.
/// </summary>
internal sealed class BonePull
{
    private const int Freedoms = 6;

    private readonly double[] _curvature = new double[Freedoms * Freedoms];
    private readonly double[] _slope = new double[Freedoms];

    /// <param name="lever">From the joint to the point.</param>
    /// <param name="rightward">How the point's pixel column changes as it moves.</param>
    /// <param name="downward">The same for its row.</param>
    /// <param name="stiffness">The cost's second derivatives by column twice, by column and row, and by row twice.</param>
    /// <param name="pull">Its first derivatives by column and by row.</param>
    public void Add(Vector3 lever, Vector3 rightward, Vector3 downward, Vector3 stiffness, Vector2 pull)
    {
        var (spinRight, spinDown) = (Vector3.Cross(lever, rightward), Vector3.Cross(lever, downward));
        ReadOnlySpan<float> right = [rightward.X, rightward.Y, rightward.Z, spinRight.X, spinRight.Y, spinRight.Z];
        ReadOnlySpan<float> down = [downward.X, downward.Y, downward.Z, spinDown.X, spinDown.Y, spinDown.Z];
        for (var row = 0; row < Freedoms; row++)
        {
            _slope[row] += right[row] * pull.X + down[row] * pull.Y;
            var byRight = (double)right[row] * stiffness.X + (double)down[row] * stiffness.Y;
            var byDown = (double)right[row] * stiffness.Y + (double)down[row] * stiffness.Z;
            for (var column = 0; column < Freedoms; column++)
                _curvature[row * Freedoms + column] += byRight * right[column] + byDown * down[column];
        }
    }

    /// <summary>Adds six residuals with the same normal equations as all the points.</summary>
    public void AddTo(NormalEquations sum, BodyState body, int joint)
    {
        var matrix = CreateMatrix.Dense(Freedoms, Freedoms, _curvature);
        if (!(matrix.Trace() > 0))
            return;
        // A plain or tiny bone leaves some freedoms open, which a factorisation cannot bear.
        const double Floor = 1e-6;
        var factor = (matrix + CreateMatrix.DenseIdentity<double>(Freedoms) * (Floor * matrix.Trace())).Cholesky().Factor;
        var errors = factor.Solve(CreateVector.Dense(_slope));
        var (moves, spins) = (body.AtJoint(joint).Derivatives, body.SpinsOf(joint));
        var gradient = new float[moves.Length];
        for (var row = 0; row < Freedoms; row++)
        {
            Vector3 Part(int first) =>
                new((float)factor[first, row], (float)factor[first + 1, row], (float)factor[first + 2, row]);
            var (move, spin) = (Part(0), Part(3));
            for (var unknown = 0; unknown < gradient.Length; unknown++)
                gradient[unknown] = Vector3.Dot(moves[unknown], move) + Vector3.Dot(spins[unknown], spin);
            sum.Add((float)errors[row], gradient, sigma: 1);
        }
    }
}
