using Reenact.Body;
using Reenact.Contracts;

namespace Reenact.SyntheticHumans;

/// <summary>An invented adult in ordinary clothes, whose shape, pose and far side are all known.</summary>
/// <param name="Face">The places of the <see cref="Marker"/>s from the nose to the chin, in the bind pose.</param>
internal sealed record SyntheticHuman(Rig Rig, DressedMesh[] Pieces, Vector3[] Face, Garment Garment, HairLength Hair)
{
    /// <returns>[piece][vertex]</returns>
    public Vector3[][] In(Pose pose)
    {
        var joints = Rig.Skeleton.ForwardKinematics(pose);
        return Array.ConvertAll(Pieces, piece =>
            piece.Hang?.Invoke(joints) ?? (Rig with { Vertices = piece.Vertices, Weights = piece.Weights }).Skin(pose));
    }

    /// <summary>The triangles that are not cut away.</summary>
    public IEnumerable<(Vector3 A, Vector3 B, Vector3 C)> Triangles(Vector3[][] posed)
    {
        foreach (var (piece, points) in Pieces.Zip(posed))
        {
            for (var corner = 0; corner < piece.Triangles.Length; corner += 3)
            {
                if (piece.Covers?.Invoke(piece.SpotAt(corner / 3, new(1 / 3f))) ?? true)
                    yield return (
                        points[piece.Triangles[corner]], points[piece.Triangles[corner + 1]],
                        points[piece.Triangles[corner + 2]]);
            }
        }
    }
}
