using Reenact.Contracts;

namespace Reenact.Body;

/// <summary>
/// A body of SMPL's form (Loper et al., 2015): a template, a linear shape space, a joint regressor and skin weights.
/// </summary>
/// <param name="Template">The mean body, in the bind pose, with its soles on the floor.</param>
/// <param name="ShapeBasis">[coefficient][vertex]: the shape blend shapes, as offsets for one standard deviation.</param>
/// <param name="JointRegressor">[joint]: the weighted vertices whose sum is that joint.</param>
/// <param name="BindRotations">The template's pose.</param>
/// <param name="Markers">The vertex of each <see cref="Marker"/>.</param>
internal sealed record BodyModel(
    Vector3[] Template,
    Vector3[][] ShapeBasis,
    WeightedVertex[][] JointRegressor,
    SkinWeights[] Weights,
    int[] Triangles,
    Quaternion[] BindRotations,
    int[] Markers)
{
    public const string AssetName = "body.bin";

    private const string FormatName = "body";
    private const int FormatVersion = 1;

    private static readonly Lazy<BodyModel> Baked = new(() =>
    {
        using var reader = new BinaryReader(File.OpenRead(Installation.Asset(AssetName)));
        return Read(reader);
    });

    private static readonly Lazy<BodyModel?> UsersSmpl = new(() =>
        Environment.GetEnvironmentVariable(SmplFile.Setting) is { Length: > 0 } path ? SmplFile.Load(path) : null);

    /// <summary>The body that set-up made from MakeHuman.</summary>
    public static BodyModel BuiltIn => Baked.Value;

    /// <summary>The body that photos are fitted with: the one in REENACT_SMPL, or else the built-in one.</summary>
    public static BodyModel Installed => UsersSmpl.Value ?? BuiltIn;

    /// <summary>Changes with the contents of REENACT_SMPL's file. Asking for it checks that file.</summary>
    /// <exception cref="BadInputException">The file cannot be used.</exception>
    public static string Version => UsersSmpl.Value?.Source?.Sha256 ?? "built-in";

    public PoseCorrectives? Correctives { get; init; }

    /// <summary>Null for the built-in body.</summary>
    public SmplFile? Source { get; init; }

    public int this[Marker marker] => Markers[(int)marker];

    /// <param name="shape">Missing coefficients count as 0.</param>
    public Rig Rig(ReadOnlySpan<float> shape)
    {
        var vertices = (Vector3[])Template.Clone();
        for (var coefficient = 0; coefficient < shape.Length; coefficient++)
        {
            var (offsets, amount) = (ShapeBasis[coefficient], shape[coefficient]);
            for (var vertex = 0; vertex < vertices.Length; vertex++)
                vertices[vertex] += offsets[vertex] * amount;
        }

        var joints = Joints(vertices);
        var skeleton = RestSkeleton(joints);
        return new(skeleton, new(joints[Joint.Pelvis], BindRotations), vertices, Weights) { Correctives = Correctives };
    }

    /// <summary>Applies the joint regressor. It is linear, so it also maps vertex offsets to joint offsets.</summary>
    public Vector3[] Joints(Vector3[] vertices) => Array.ConvertAll(JointRegressor, terms => WeightedVertex.Sum(terms, vertices));

    /// <summary>The T-pose skeleton whose bind pose has these joints. This map is linear too.</summary>
    public Skeleton RestSkeleton(Vector3[] joints)
    {
        var bound = new Skeleton(joints).ForwardKinematics(new(Vector3.Zero, BindRotations));
        var rest = new Vector3[Joint.Count];
        rest[Joint.Pelvis] = joints[Joint.Pelvis];
        for (var joint = 1; joint < Joint.Count; joint++)
        {
            var parent = Joint.Parents[joint];
            rest[joint] =
                rest[parent] + Vector3.Transform(joints[joint] - joints[parent], Quaternion.Conjugate(bound[parent].Rotation));
        }

        // Closing the legs makes them reach further down.
        var lift = Vector3.UnitY * (joints[Joint.LeftAnkle].Y - rest[Joint.LeftAnkle].Y);
        return new(Array.ConvertAll(rest, position => position + lift));
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.WriteArray<Vector3>(Template);
        writer.Write(ShapeBasis.Length);
        Array.ForEach(ShapeBasis, offsets => writer.WriteArray<Vector3>(offsets));
        Array.ForEach(JointRegressor, terms => writer.WriteArray<WeightedVertex>(terms));
        writer.WriteArray<SkinWeights>(Weights);
        writer.WriteArray<int>(Triangles);
        writer.WriteArray<Quaternion>(BindRotations);
        writer.WriteArray<int>(Markers);
    }

    public static BodyModel Read(BinaryReader reader)
    {
        reader.ReadHeader(FormatName, FormatVersion);
        return new(
            reader.ReadArray<Vector3>(),
            [.. Enumerable.Range(0, reader.ReadCount(sizeof(int))).Select(_ => reader.ReadArray<Vector3>())],
            [.. Enumerable.Range(0, Joint.Count).Select(_ => reader.ReadArray<WeightedVertex>())],
            reader.ReadArray<SkinWeights>(),
            reader.ReadArray<int>(),
            reader.ReadArray<Quaternion>(),
            reader.ReadArray<int>());
    }
}

internal readonly record struct WeightedVertex(int Vertex, float Weight)
{
    public static Vector3 Sum(WeightedVertex[] terms, Vector3[] vertices) =>
        terms.Aggregate(Vector3.Zero, (sum, term) => sum + vertices[term.Vertex] * term.Weight);
}
