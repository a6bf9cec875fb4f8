namespace Reenact.Deformation;

/// <summary>Two half-space constraints on a particle of a <see cref="SkirtCage"/>.</summary>
/// <param name="Skin">Keeps it outside the legs.</param>
/// <param name="Grip">Keeps it from sliding up a leg that it lies on.</param>
internal readonly record struct ContactPlanes(Plane Skin, Plane Grip)
{
    public Vector3 Apply(Vector3 particle)
    {
        particle -= Grip.Normal * float.MinNative(Plane.DotCoordinate(Grip, particle), 0);
        return particle - Skin.Normal * float.MinNative(Plane.DotCoordinate(Skin, particle), 0);
    }
}
