using Reenact.Body;

namespace Reenact.SyntheticHumans;

/// <summary>A point on a piece.</summary>
/// <param name="Place">In the bind pose.</param>
/// <param name="Arm">How much of it follows an arm, from 0 to 1.</param>
internal readonly record struct MeshPoint(Vector3 Place, float Arm, Vector2 TexCoord)
{
    public bool OnArm => Arm > 0.5f;
}

/// <summary>One mesh of a dressed figure: the skin, a garment, the hair.</summary>
/// <param name="Paint">sRGB from 0 to 255, before lighting.</param>
internal sealed record DressedMesh(
    Vector3[] Vertices, SkinWeights[] Weights, int[] Triangles, Func<MeshPoint, (Vector3 Colour, Label Label)> Paint)
{
    /// <summary>One for each entry of the triangles.</summary>
    public Vector2[]? TexCoords { get; init; }

    /// <summary>Where the mesh is really there; the rest is cut away.</summary>
    public Func<MeshPoint, bool>? Covers { get; init; }

    /// <summary>Metres by which it wins over what it is worn on, which would otherwise poke through in places.</summary>
    public float Layer { get; init; }

    /// <summary>How deeply it creases; about 1 for loose cotton.</summary>
    public float Creases { get; init; }

    /// <summary>Poses a piece that does not simply follow the skeleton, given the joints' places.</summary>
    public Func<RigidTransform[], Vector3[]>? Hang { get; init; }

    public float[] ArmShares { get; } = Array.ConvertAll(Weights, skin =>
        Enumerable.Range(0, SkinWeights.Slots).Sum(slot => skin.JointAt(slot) >= Joint.LeftShoulder ? skin.Weights[slot] : 0));

    public MeshPoint SpotAt(int triangle, Vector3 share)
    {
        var (a, b, c) = (Triangles[3 * triangle], Triangles[3 * triangle + 1], Triangles[3 * triangle + 2]);
        return new(
            Vertices[a] * share.X + Vertices[b] * share.Y + Vertices[c] * share.Z,
            ArmShares[a] * share.X + ArmShares[b] * share.Y + ArmShares[c] * share.Z,
            TexCoords is { } uv
                ? uv[3 * triangle] * share.X + uv[3 * triangle + 1] * share.Y + uv[3 * triangle + 2] * share.Z
                : default);
    }
}
