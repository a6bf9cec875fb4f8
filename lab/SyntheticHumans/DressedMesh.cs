using Reenact.Body;

namespace Reenact.SyntheticHumans;

/// <summary>A point on a <see cref="DressedMesh"/>.</summary>
/// <param name="Position">In the bind pose.</param>
/// <param name="Arm">How much of it follows an arm, from 0 to 1.</param>
internal readonly record struct MeshPoint(Vector3 Position, float Arm, Vector2 TexCoord)
{
    public bool OnArm => Arm > 0.5f;
}

/// <summary>One mesh of a synthetic human: the skin, a garment, the hair.</summary>
/// <param name="Paint">sRGB from 0 to 255, before lighting.</param>
internal sealed record DressedMesh(
    Vector3[] Vertices, SkinWeights[] Weights, int[] Triangles, Func<MeshPoint, (Vector3 Colour, Label Label)> Paint)
{
    /// <summary>One for each entry of the triangles.</summary>
    public Vector2[]? TexCoords { get; init; }

    /// <summary>An alpha test: true where the mesh is there, and false where it is cut away.</summary>
    public Func<MeshPoint, bool>? Covers { get; init; }

    /// <summary>A depth bias in metres, so that what it is worn on does not poke through in places.</summary>
    public float DepthBias { get; init; }

    /// <summary>How deeply it creases; about 1 for loose cotton.</summary>
    public float Creases { get; init; }

    /// <summary>Poses a mesh that is not simply skinned, given the joints' world transforms.</summary>
    public Func<RigidTransform[], Vector3[]>? Hang { get; init; }

    public float[] ArmWeights { get; } = Array.ConvertAll(Weights, skin =>
        Enumerable.Range(0, SkinWeights.Slots).Sum(slot => skin.JointAt(slot) >= Joint.LeftShoulder ? skin.Weights[slot] : 0));

    public MeshPoint PointAt(int triangle, Vector3 barycentric)
    {
        var (a, b, c) = (Triangles[3 * triangle], Triangles[3 * triangle + 1], Triangles[3 * triangle + 2]);
        return new(
            Vertices[a] * barycentric.X + Vertices[b] * barycentric.Y + Vertices[c] * barycentric.Z,
            ArmWeights[a] * barycentric.X + ArmWeights[b] * barycentric.Y + ArmWeights[c] * barycentric.Z,
            TexCoords is { } uv
                ? uv[3 * triangle] * barycentric.X + uv[3 * triangle + 1] * barycentric.Y
                    + uv[3 * triangle + 2] * barycentric.Z
                : default);
    }
}
