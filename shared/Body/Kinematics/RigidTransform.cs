namespace Reenact.Body;

/// <summary>A rigid transform: a rotation, then a translation.</summary>
internal readonly record struct RigidTransform(Quaternion Rotation, Vector3 Position)
{
    public Vector3 Apply(Vector3 point) => Vector3.Transform(point, Rotation) + Position;

    public RigidTransform Inverse()
    {
        var inverse = Quaternion.Conjugate(Rotation);
        return new(inverse, -Vector3.Transform(Position, inverse));
    }

    /// <summary><paramref name="inner"/> first, then <paramref name="outer"/>, as with quaternions.</summary>
    public static RigidTransform operator *(RigidTransform outer, RigidTransform inner) =>
        new(outer.Rotation * inner.Rotation, outer.Apply(inner.Position));
}
