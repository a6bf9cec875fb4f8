namespace Reenact.Deformation;

/// <summary>Two planes that a node of a <see cref="SkirtCage"/> may not get behind.</summary>
/// <param name="Skin">Keeps it outside the legs.</param>
/// <param name="Grip">Keeps it from sliding up a leg that it lies on.</param>
internal readonly record struct ContactPlanes(Plane Skin, Plane Grip)
{
    public Vector3 Apply(Vector3 node)
    {
        node -= Grip.Normal * float.MinNative(Plane.DotCoordinate(Grip, node), 0);
        return node - Skin.Normal * float.MinNative(Plane.DotCoordinate(Skin, node), 0);
    }
}
