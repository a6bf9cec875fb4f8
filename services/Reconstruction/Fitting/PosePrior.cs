using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>Gaussian priors on the joint angles, the camera's pitch and the shape, with soft joint limits.</summary>
internal static class PosePrior
{
    // Radians by which a joint may pass its limit.
    private const float LimitSigma = 0.04f;

    // An axis with no limits of its own has them this many sigmas from 0.
    private const float RangeSigmas = 4;

    // The standard deviation of a shape coefficient.
    private const float ShapeSigma = 0.8f;

    // Photos are mostly taken from a little above the hips.
    private const float MeanPitch = 0.07f, PitchSigma = 0.07f;

    /// <summary>The mean, sigma and limits in radians about X, Y and Z, for the middle and the left side.</summary>
    private static readonly (int Joint, AxisPrior X, AxisPrior Y, AxisPrior Z)[] LeftJoints =
    [
        (Joint.Spine1, new(0, 0.12f, -0.3f, 0.8f), ZeroMean(0.1f), ZeroMean(0.08f)),
        (Joint.Spine2, new(0, 0.1f, -0.3f, 0.6f), ZeroMean(0.1f), ZeroMean(0.08f)),
        (Joint.Spine3, new(0, 0.08f, -0.3f, 0.5f), ZeroMean(0.1f), ZeroMean(0.06f)),
        (Joint.Neck, ZeroMean(0.12f), ZeroMean(0.25f), ZeroMean(0.12f)),
        (Joint.Head, ZeroMean(0.18f), ZeroMean(0.35f), ZeroMean(0.15f)),
        (Joint.LeftHip, new(0, 0.5f, -2.2f, 0.6f), new(0.1f, 0.3f, -0.7f, 1.1f), new(0, 0.4f, -0.6f, 1.4f)),
        (Joint.LeftKnee, new(0.05f, 0.45f, -0.03f, 2.6f), ZeroMean(0.1f), ZeroMean(0.04f)),
        (Joint.LeftAnkle, new(0, 0.3f, -0.6f, 1), ZeroMean(0.2f), ZeroMean(0.1f)),
        (Joint.LeftFoot, ZeroMean(0.02f), ZeroMean(0.01f), ZeroMean(0.01f)),
        (Joint.LeftCollar, ZeroMean(0.03f), ZeroMean(0.1f), new(0, 0.1f, -0.2f, 0.6f)),
        (Joint.LeftShoulder, new(0.1f, 0.6f, -1.9f, 1.5f), new(-0.2f, 0.6f, -2, 0.9f), new(-1, 1, -1.8f, 1.5f)),
        (Joint.LeftElbow, ZeroMean(0.2f), new(-0.3f, 0.9f, -2.7f, 0), ZeroMean(0.06f)),
        (Joint.LeftWrist, ZeroMean(0.3f), ZeroMean(0.15f), ZeroMean(0.25f)),
        (Joint.LeftHand, ZeroMean(0.02f), ZeroMean(0.02f), ZeroMean(0.05f)),
    ];

    private static readonly (int Unknown, AxisPrior Prior)[] Axes = [.. BothSides()];

    public static void SetMean(float[] unknowns)
    {
        foreach (var (unknown, axis) in Axes)
            unknowns[unknown] = axis.Mean;
        unknowns[BodyState.PitchUnknown] = MeanPitch;
    }

    public static void Add(float[] unknowns, NormalEquations equations, float shapeSigmaScale)
    {
        foreach (var (unknown, axis) in Axes)
        {
            var angle = unknowns[unknown];
            equations.AddPrior(unknown, angle - axis.Mean, axis.Sigma);
            if (angle < axis.Min || angle > axis.Max)
                equations.AddPrior(unknown, angle - Math.Clamp(angle, axis.Min, axis.Max), LimitSigma);
        }

        equations.AddPrior(BodyState.PitchUnknown, unknowns[BodyState.PitchUnknown] - MeanPitch, PitchSigma);
        for (var unknown = BodyState.FirstShapeUnknown; unknown < unknowns.Length; unknown++)
            equations.AddPrior(unknown, unknowns[unknown], ShapeSigma * shapeSigmaScale);
    }

    private static AxisPrior ZeroMean(float sigma) => new(0, sigma, -RangeSigmas * sigma, RangeSigmas * sigma);

    private static IEnumerable<(int, AxisPrior)> BothSides()
    {
        foreach (var (joint, x, y, z) in LeftJoints)
        {
            foreach (var (index, axis) in ((AxisPrior[])[x, y, z]).Index())
            {
                yield return (BodyState.RotationUnknown(joint) + index, axis);
                if (Joint.Opposites[joint] is var right && right != joint)
                    yield return (
                        BodyState.RotationUnknown(right) + index,
                        index == 0 ? axis : new(-axis.Mean, axis.Sigma, -axis.Max, -axis.Min));
            }
        }
    }

    private readonly record struct AxisPrior(float Mean, float Sigma, float Min, float Max);
}
