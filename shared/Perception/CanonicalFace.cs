using Google.Protobuf;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Perception;

/// <summary>
/// MediaPipe's mean face, with one vertex for each dense landmark. The rims of the eyelids and the lips are among its edges.
/// </summary>
/// <param name="Vertices">In metres, with +X to its left, +Y up and +Z forwards.</param>
internal sealed record CanonicalFace(Vector3[] Vertices, int[] Triangles)
{
    public const int Count = 468;

    public const int NoseTip = 4, Chin = 199, LeftMouth = 291, RightMouth = 61;

    private static readonly Lazy<CanonicalFace> Loaded = new(() => Read(File.ReadAllBytes(Installation.Asset("face_mesh.pb"))));

    public static CanonicalFace Installed => Loaded.Value;

    /// <summary>Each vertex's mirror image on the other side.</summary>
    public int[] Mirror { get; } = Array.ConvertAll(Vertices, point =>
        Enumerable.Range(0, Vertices.Length)
            .MinBy(other => Vector3.DistanceSquared(Vertices[other], point with { X = -point.X })));

    /// <summary>The boundary loop, in the triangles' winding order.</summary>
    public int[] Oval { get; } = MeshBoundary.Loop(Triangles);

    /// <summary>Midway between an eye's corners.</summary>
    public static Vector3 LeftEye(Vector3[] face) => (face[263] + face[362]) / 2;

    public static Vector3 RightEye(Vector3[] face) => (face[33] + face[133]) / 2;

    /// <summary>The file is a GeometryPipelineMetadata message, whose first field is a mesh in centimetres.</summary>
    private static CanonicalFace Read(byte[] file)
    {
        // A vertex is its position and two texture coordinates.
        const int MeshField = 1, VertexField = 3, IndexField = 4, Stride = 5;
        using var metadata = new CodedInputStream(file);
        while (WireFormat.GetTagFieldNumber(metadata.ReadTag()) != MeshField)
            metadata.SkipLastField();
        using var mesh = metadata.ReadBytes().CreateCodedInput();
        var (numbers, corners) = (new List<float>(), new List<int>());
        while (!mesh.IsAtEnd)
        {
            var field = WireFormat.GetTagFieldNumber(mesh.ReadTag());
            if (field == VertexField)
                numbers.Add(mesh.ReadFloat());
            else if (field == IndexField)
                corners.Add(mesh.ReadInt32());
            else
                mesh.SkipLastField();
        }

        return new([.. numbers.Chunk(Stride).Select(vertex => new Vector3(vertex) / 100)], [.. corners]);
    }
}
