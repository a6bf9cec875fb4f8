using Reenact.Body;

namespace Reenact.Reconstruction.Tests;

public class FittingTests
{
    private static readonly FittedModel Model = new(BodyModel.Installed);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Analytic_Jacobians_match_finite_differences(int seed)
    {
        const float Step = 0.01f;
        var random = new Random(seed);
        float[] unknowns = [.. Enumerable.Range(0, Model.UnknownCount).Select(_ => 1.6f * random.NextSingle() - 0.8f)];
        PointJacobian[] Points(int moved, float by)
        {
            var body = new BodyState(
                Model,
                Rotations.AboutY(2),
                [.. unknowns.Select((value, unknown) => unknown == moved ? value + by : value)]);
            return [body.AtJoint(Joint.LeftWrist), body.AtJoint(Joint.RightAnkle), body.AtMarker(Marker.Nose)];
        }

        var points = Points(0, 0);
        for (var unknown = 0; unknown < unknowns.Length; unknown++)
        {
            foreach (var (point, after, before) in points.Zip(Points(unknown, Step), Points(unknown, -Step)))
                Assert.InRange(
                    Vector3.Distance(point.Derivatives[unknown], (after.Position - before.Position) / (2 * Step)),
                    0,
                    1e-3f);
        }
    }

    [Fact]
    public void Levenberg_Marquardt_with_a_robust_loss_fits_a_curve_despite_an_outlier()
    {
        var samples = Enumerable.Range(0, 20)
            .Select(index => (X: index / 10f, Y: index == 7 ? 40 : 2 * MathF.Exp(0.5f * index / 10f)))
            .ToArray();

        var (best, _) = LevenbergMarquardt.Minimise([1, 0], 60, (at, equations) =>
        {
            foreach (var (x, y) in samples)
                equations.Add(
                    at[0] * MathF.Exp(at[1] * x) - y,
                    [MathF.Exp(at[1] * x), at[0] * x * MathF.Exp(at[1] * x)],
                    sigma: 0.3f,
                    lossScale: 2);
        });

        Assert.Equal(2, best[0], 0.02f);
        Assert.Equal(0.5f, best[1], 0.02f);
    }
}
