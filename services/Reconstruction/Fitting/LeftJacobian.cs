namespace Reenact.Reconstruction;

/// <summary>The left Jacobian of SO(3), which maps a change of an axis-angle vector to an angular velocity.</summary>
internal static class LeftJacobian
{
    // Below this the closed form divides by nearly zero, so its first-order series is used.
    private const float SmallRadians = 0.02f;

    /// <summary>Both vectors and the result are in radians, in the axes of the joint's parent.</summary>
    public static Vector3 Apply(Vector3 axisAngle, Vector3 change)
    {
        var angle = axisAngle.Length();
        var cross = Vector3.Cross(axisAngle, change);
        return angle < SmallRadians
            ? change + cross / 2
            : change + cross * ((1 - MathF.Cos(angle)) / (angle * angle))
                + Vector3.Cross(axisAngle, cross) * ((angle - MathF.Sin(angle)) / (angle * angle * angle));
    }
}
