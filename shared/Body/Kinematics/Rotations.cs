namespace Reenact.Body;

/// <summary>Conversions between the ways of writing a rotation.</summary>
internal static class Rotations
{
    /// <param name="axisAngle">The axis, scaled by the angle in radians.</param>
    public static Quaternion FromAxisAngle(Vector3 axisAngle)
    {
        var angle = axisAngle.Length();
        return angle < 1e-6f ? new(axisAngle / 2, 1) : Quaternion.CreateFromAxisAngle(axisAngle / angle, angle);
    }

    /// <returns>The axis, scaled by an angle from 0 to π.</returns>
    public static Vector3 ToAxisAngle(Quaternion rotation)
    {
        if (rotation.W < 0)
            rotation = -rotation;
        var axis = new Vector3(rotation.X, rotation.Y, rotation.Z);
        var sine = axis.Length();
        return sine < 1e-6f ? axis * 2 : axis * (2 * MathF.Atan2(sine, rotation.W) / sine);
    }

    /// <summary>The shortest-arc rotation that turns one direction into another.</summary>
    public static Quaternion Between(Vector3 from, Vector3 to)
    {
        (from, to) = (Vector3.Normalize(from), Vector3.Normalize(to));
        var cosine = Vector3.Dot(from, to);
        if (cosine > -0.99999f)
            return Quaternion.Normalize(new(Vector3.Cross(from, to), 1 + cosine));
        var perpendicular = Vector3.Cross(from, MathF.Abs(from.X) < 0.9f ? Vector3.UnitX : Vector3.UnitY);
        return new(Vector3.Normalize(perpendicular), 0);
    }

    /// <summary>The rotation that turns X and Y into these unit vectors, which are at right angles.</summary>
    public static Quaternion FromAxes(Vector3 x, Vector3 y)
    {
        var z = Vector3.Cross(x, y);
        return Quaternion.Normalize(
            Quaternion.CreateFromRotationMatrix(new(x.X, x.Y, x.Z, 0, y.X, y.Y, y.Z, 0, z.X, z.Y, z.Z, 0, 0, 0, 0, 1)));
    }

    public static Quaternion AboutY(float radians) => Quaternion.CreateFromAxisAngle(Vector3.UnitY, radians);
}
