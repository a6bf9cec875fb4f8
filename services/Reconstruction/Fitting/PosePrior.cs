using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>What bodies are like: a usual angle and a range for each joint's axes, and an average shape.</summary>
internal static class PosePrior
{
    // Radians by which a joint may pass its limit, and the spread of the shape's coefficients.
    private const float LimitSigma = 0.04f;
    private const float ShapeSigma = 0.8f;

    // Photos are mostly taken from a little above the hips.
    private const float UsualPitch = 0.07f, PitchSigma = 0.07f;

    /// <summary>Radians about X, Y and Z, for the middle and the left side.</summary>
    private static readonly (int Joint, Axis X, Axis Y, Axis Z)[] LeftJoints =
    [
        (Joint.Spine1, new(0, 0.12f, -0.3f, 0.8f), Free(0.1f), Free(0.08f)),
        (Joint.Spine2, new(0, 0.1f, -0.3f, 0.6f), Free(0.1f), Free(0.08f)),
        (Joint.Spine3, new(0, 0.08f, -0.3f, 0.5f), Free(0.1f), Free(0.06f)),
        (Joint.Neck, Free(0.12f), Free(0.25f), Free(0.12f)),
        (Joint.Head, Free(0.18f), Free(0.35f), Free(0.15f)),
        (Joint.LeftHip, new(0, 0.5f, -2.2f, 0.6f), new(0.1f, 0.3f, -0.7f, 1.1f), new(0, 0.4f, -0.6f, 1.4f)),
        (Joint.LeftKnee, new(0.05f, 0.45f, -0.03f, 2.6f), Free(0.1f), Free(0.04f)),
        (Joint.LeftAnkle, new(0, 0.3f, -0.6f, 1), Free(0.2f), Free(0.1f)),
        (Joint.LeftFoot, Free(0.02f), Free(0.01f), Free(0.01f)),
        (Joint.LeftCollar, Free(0.03f), Free(0.1f), new(0, 0.1f, -0.2f, 0.6f)),
        (Joint.LeftShoulder, new(0.1f, 0.6f, -1.9f, 1.5f), new(-0.2f, 0.6f, -2, 0.9f), new(-1, 1, -1.8f, 1.5f)),
        (Joint.LeftElbow, Free(0.2f), new(-0.3f, 0.9f, -2.7f, 0), Free(0.06f)),
        (Joint.LeftWrist, Free(0.3f), Free(0.15f), Free(0.25f)),
        (Joint.LeftHand, Free(0.02f), Free(0.02f), Free(0.05f)),
    ];

    private static readonly (int Unknown, Axis Axis)[] Axes = [.. BothSides()];

    public static void SetUsual(float[] unknowns)
    {
        foreach (var (unknown, axis) in Axes)
            unknowns[unknown] = axis.Usual;
        unknowns[BodyState.PitchUnknown] = UsualPitch;
    }

    public static void Add(float[] unknowns, NormalEquations sum, float shapeFreedom)
    {
        foreach (var (unknown, axis) in Axes)
        {
            var angle = unknowns[unknown];
            sum.AddPrior(unknown, angle - axis.Usual, axis.Sigma);
            if (angle < axis.Least || angle > axis.Most)
                sum.AddPrior(unknown, angle - Math.Clamp(angle, axis.Least, axis.Most), LimitSigma);
        }

        sum.AddPrior(BodyState.PitchUnknown, unknowns[BodyState.PitchUnknown] - UsualPitch, PitchSigma);
        for (var unknown = BodyState.FirstShapeUnknown; unknown < unknowns.Length; unknown++)
            sum.AddPrior(unknown, unknowns[unknown], ShapeSigma * shapeFreedom);
    }

    private static Axis Free(float sigma) => new(0, sigma, -4 * sigma, 4 * sigma);

    private static IEnumerable<(int, Axis)> BothSides()
    {
        foreach (var (joint, x, y, z) in LeftJoints)
        {
            foreach (var (index, axis) in ((Axis[])[x, y, z]).Index())
            {
                yield return (BodyState.TurnUnknown(joint) + index, axis);
                if (Joint.Opposites[joint] is var right && right != joint)
                    yield return (
                        BodyState.TurnUnknown(right) + index,
                        index == 0 ? axis : new(-axis.Usual, axis.Sigma, -axis.Most, -axis.Least));
            }
        }
    }

    private readonly record struct Axis(float Usual, float Sigma, float Least, float Most);
}
