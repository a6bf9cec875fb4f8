using Reenact.Body;
using Reenact.Contracts;

namespace Reenact.SyntheticHumans;

/// <summary>A generated adult in ordinary clothes, whose shape, pose and far side are all known.</summary>
/// <param name="Face">The positions of the <see cref="Marker"/>s from the nose to the chin, in the bind pose.</param>
internal sealed record SyntheticHuman(Rig Rig, DressedMesh[] Meshes, Vector3[] Face, Garment Garment, HairLength Hair)
{
    /// <returns>[mesh][vertex]</returns>
    public Vector3[][] In(Pose pose)
    {
        var joints = Rig.Skeleton.ForwardKinematics(pose);
        return Array.ConvertAll(Meshes, mesh =>
            mesh.Hang?.Invoke(joints) ?? (Rig with { Vertices = mesh.Vertices, Weights = mesh.Weights }).Skin(pose));
    }

    /// <summary>The triangles that are not cut away.</summary>
    public IEnumerable<(Vector3 A, Vector3 B, Vector3 C)> Triangles(Vector3[][] posed)
    {
        foreach (var (mesh, points) in Meshes.Zip(posed))
        {
            for (var corner = 0; corner < mesh.Triangles.Length; corner += 3)
            {
                if (mesh.Covers?.Invoke(mesh.PointAt(corner / 3, new(1 / 3f))) ?? true)
                    yield return (
                        points[mesh.Triangles[corner]], points[mesh.Triangles[corner + 1]],
                        points[mesh.Triangles[corner + 2]]);
            }
        }
    }
}
