namespace Reenact.Body;

/// <summary>Euler angles in degrees, in the order Y, X, Z.</summary>
internal static class EulerAngles
{
    /// <summary>
    /// Of the many triples that mean this rotation, gives the nearest to <paramref name="near"/>. With the previous frame's
    /// angles this is an Euler filter: an editor that interpolates the angles does not spin the joint.
    /// </summary>
    public static Vector3 Of(Quaternion rotation, Vector3 near)
    {
        var x = Vector3.Transform(Vector3.UnitX, rotation);
        var y = Vector3.Transform(Vector3.UnitY, rotation);
        var z = Vector3.Transform(Vector3.UnitZ, rotation);
        var aboutY = MathF.Atan2(z.X, z.Z);
        var aboutX = MathF.Atan2(-z.Y, float.Hypot(z.X, z.Z));
        // The third angle is taken from what the first two leave, so it stays exact in gimbal lock.
        var side = new Vector3(MathF.Cos(aboutY), 0, -MathF.Sin(aboutY));
        var aboutZ = MathF.Atan2(-Vector3.Dot(y, side), Vector3.Dot(x, side));
        var one = Vector3.RadiansToDegrees(new(aboutY, aboutX, aboutZ));
        var other = new Vector3(one.X + 180, 180 - one.Y, one.Z + 180);
        Vector3 Unwrapped(Vector3 degrees) => degrees + 360 * Vector3.Round((near - degrees) / 360);
        (one, other) = (Unwrapped(one), Unwrapped(other));
        return Vector3.Distance(one, near) <= Vector3.Distance(other, near) ? one : other;
    }
}
