namespace Reenact.Body;

/// <summary>A rigid transform: a rotation, then a move.</summary>
internal readonly record struct Placement(Quaternion Rotation, Vector3 Position)
{
    public Vector3 Apply(Vector3 point) => Vector3.Transform(point, Rotation) + Position;

    public Placement Inverse()
    {
        var back = Quaternion.Conjugate(Rotation);
        return new(back, -Vector3.Transform(Position, back));
    }

    /// <summary><paramref name="inner"/> first, then <paramref name="outer"/>, as with quaternions.</summary>
    public static Placement operator *(Placement outer, Placement inner) =>
        new(outer.Rotation * inner.Rotation, outer.Apply(inner.Position));
}
