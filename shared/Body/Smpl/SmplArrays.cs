namespace Reenact.Body;

/// <summary>The contents of an SMPL file, checked, in its own axes and T-pose.</summary>
/// <param name="Bodies">The template, then the template plus each shape direction.</param>
/// <param name="Joints">The joints of each of those.</param>
internal sealed record SmplArrays(
    Vector3[][] Bodies, Vector3[][] Joints, SkinWeights[] Weights, int[] Triangles, PoseCorrectives Correctives)
{
    // What every SMPL tool reads. The newer files have 290 more, of ever finer detail.
    private const int ShapeCoefficients = 10;

    // SMPL has 6,890.
    private const int FewestVertices = 300, MostVertices = 40_000;

    // No coordinate, offset or weight of a body in metres comes near this.
    private const float LargestValue = 5;

    // Weights that should add up to 1 may be this far off.
    private const float WeightTolerance = 0.05f;

    /// <exception cref="InvalidDataException">Its message ends a sentence that begins "The file".</exception>
    public static SmplArrays Read(byte[] file)
    {
        var open = ArrayFile.Open(file);
        NumberArray Entry(string name) =>
            open(name) ?? throw new InvalidDataException($"has no {name}, so it is not an SMPL model");

        var (template, weights) = (Entry("v_template"), Entry("weights"));
        CheckJoints(weights, Entry("kintree_table"));
        if (template.Shape is not [>= FewestVertices and <= MostVertices and var count, 3])
            throw Misshapen("v_template", template);
        if (weights.Shape[0] != count)
            throw Misshapen("weights", weights);
        var mean = Points(index => Value(template, "v_template", index), count);
        Vector3[][] bodies =
            [mean, .. ShapeDirections(Entry("shapedirs"), count).Select(offsets => mean.Zip(offsets, Vector3.Add).ToArray())];

        var regressor = Regressor(Entry("J_regressor"), count);
        var joints = Array.ConvertAll(bodies, body => Array.ConvertAll(regressor, terms => WeightedVertex.Sum(terms, body)));
        CheckStance(joints[0]);
        return new(bodies, joints, Skin(weights), Faces(Entry("f"), count), PoseDirections(Entry("posedirs"), count));
    }

    private static void CheckJoints(NumberArray weights, NumberArray tree)
    {
        var relative = weights.Shape switch
        {
            [_, Joint.Count] => null,
            [_, 52] => "an SMPL-H model",
            [_, 55] => "an SMPL-X model",
            [_, var joints] => $"a model with {joints} joints",
            _ => throw Misshapen("weights", weights),
        };
        if (relative is not null)
            throw new InvalidDataException($"is {relative}, not plain SMPL with its {Joint.Count} joints");
        // The pelvis's parent is -1, which the official files store as 4294967295.
        if (tree.Shape is not [2, Joint.Count]
            || Enumerable.Range(1, Joint.Count - 1).Any(joint => tree.At(joint) != Joint.Parents[joint]))
            throw new InvalidDataException("has a kintree_table that is not SMPL's skeleton");
    }

    private static void CheckStance(Vector3[] joints)
    {
        // A limb may be about 30° from its axis.
        const float LeastCosine = 0.87f;
        const float ShortestLegMetres = 0.3f, LongestLegMetres = 1.3f, ShortestBoneMetres = 0.002f;
        bool PointsAlong(int from, int to, Vector3 direction) =>
            Vector3.Dot(Vector3.Normalize(joints[to] - joints[from]), direction) > LeastCosine;
        var standsInTPose = PointsAlong(Joint.Pelvis, Joint.Head, Vector3.UnitY)
            && Arm.Both.All(arm => PointsAlong(arm.Shoulder, arm.Wrist, Vector3.UnitX * arm.Side))
            && Leg.Both.All(leg => PointsAlong(leg.Hip, leg.Ankle, -Vector3.UnitY)
                && leg.LengthIn(new(joints)) is > ShortestLegMetres and < LongestLegMetres)
            && Enumerable.Range(1, Joint.Count - 1)
                .All(joint => Vector3.Distance(joints[joint], joints[Joint.Parents[joint]]) > ShortestBoneMetres);
        if (!standsInTPose)
            throw new InvalidDataException("does not hold a person in SMPL's T-pose, in metres and with Y up");
    }

    private static IEnumerable<Vector3[]> ShapeDirections(NumberArray directions, int count)
    {
        if (directions.Shape is not [var rows, .., > 0 and var stored]
            || rows % count != 0 || directions.Count != 3L * count * stored)
            throw Misshapen("shapedirs", directions);
        return Enumerable.Range(0, Math.Min(stored, ShapeCoefficients))
            .Select(coefficient => Points(index => Value(directions, "shapedirs", index * stored + coefficient), count));
    }

    private static PoseCorrectives PoseDirections(NumberArray directions, int count)
    {
        const int Features = PoseCorrectives.Features;
        // The smplx package transposes them, and some files were saved from it.
        var transposed = directions.Shape is [Features, ..];
        if (directions.Count != 3 * count * Features || (!transposed && directions.Shape[^1] != Features))
            throw Misshapen("posedirs", directions);
        var offsets = new Half[directions.Count];
        for (var index = 0; index < offsets.Length; index++)
            offsets[transposed ? index : index % Features * 3 * count + index / Features] =
                (Half)Value(directions, "posedirs", index);
        return new(offsets);
    }

    private static WeightedVertex[][] Regressor(NumberArray matrix, int count)
    {
        matrix = matrix.Shape is [_, Joint.Count] ? matrix.Transposed() : matrix;
        if (matrix.Shape is not [Joint.Count, var columns] || columns != count)
            throw Misshapen("J_regressor", matrix);
        return
        [
            .. Enumerable.Range(0, Joint.Count).Select(joint => Enumerable.Range(0, count)
                .Select(vertex => new WeightedVertex(vertex, Value(matrix, "J_regressor", joint * count + vertex)))
                .Where(term => term.Weight != 0).ToArray()),
        ];
    }

    private static SkinWeights[] Skin(NumberArray weights)
    {
        var (skin, byJoint) = (new SkinWeights[weights.Shape[0]], new float[Joint.Count]);
        for (var vertex = 0; vertex < skin.Length; vertex++)
        {
            for (var joint = 0; joint < Joint.Count; joint++)
                byJoint[joint] = MathF.Max(Value(weights, "weights", vertex * Joint.Count + joint), 0);
            if (MathF.Abs(byJoint.Sum() - 1) > WeightTolerance)
                throw new InvalidDataException("has weights that do not add up to 1");
            skin[vertex] = SkinWeights.Heaviest(byJoint);
        }

        return skin;
    }

    private static int[] Faces(NumberArray faces, int count) =>
        // A closed surface has two triangles to a vertex.
        faces.Shape is [var rows, 3] && rows >= count && rows <= 3 * count
            ? [.. Enumerable.Range(0, faces.Count).Select(corner => faces.IndexAt(corner, count))]
            : throw Misshapen("f", faces);

    private static Vector3[] Points(Func<int, float> at, int count) =>
        [.. Enumerable.Range(0, count).Select(vertex => new Vector3(at(3 * vertex), at(3 * vertex + 1), at(3 * vertex + 2)))];

    private static float Value(NumberArray array, string name, int index) =>
        array.At(index) is > -LargestValue and < LargestValue and var value
            ? (float)value
            : throw new InvalidDataException($"has numbers in {name} that no body in metres has");

    private static InvalidDataException Misshapen(string name, NumberArray array) =>
        new($"has {name} in the shape ({string.Join(", ", array.Shape)}), unlike an SMPL model");
}
