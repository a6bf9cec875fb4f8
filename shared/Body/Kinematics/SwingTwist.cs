namespace Reenact.Body;

/// <summary>
/// Swing-twist decomposition, which splits a rotation into a twist about an axis and a swing that tilts the axis.
/// </summary>
internal static class SwingTwist
{
    /// <summary>The twist in radians, from -π to π.</summary>
    /// <param name="axis">A unit vector, in the space that the rotation acts in.</param>
    public static float TwistAbout(this Quaternion rotation, Vector3 axis) =>
        MathF.IEEERemainder(2 * MathF.Atan2(Vector3.Dot(new(rotation.X, rotation.Y, rotation.Z), axis), rotation.W), MathF.Tau);

    /// <summary>The yaw: the twist about the vertical. Leaning is a swing, and does not change it.</summary>
    public static float Heading(this Quaternion rotation) => rotation.TwistAbout(Vector3.UnitY);
}
