using Reenact.SyntheticHumans;

namespace Reenact.Body.Tests;

/// <summary>An array as a file holds it, with the last axis running fastest.</summary>
/// <param name="Type">f8, f4 or u4.</param>
internal sealed record Stored(int[] Shape, double[] Values, string Type = "f8")
{
    public static Stored Of(int[] shape, Func<int, double> at, string type = "f8") =>
        new(shape, [.. Enumerable.Range(0, shape.Aggregate((count, side) => count * side)).Select(at)], type);
}

/// <summary>
/// The arrays of an SMPL file, which may not be shipped, made from the built-in body instead: in a T-pose, with its origin
/// in the chest, and with invented pose correctives.
/// </summary>
internal static class StandIn
{
    private static readonly BodyModel Model = BodyModel.BuiltIn;

    /// <param name="shortestEdge">Metres. Above 0, it gives a coarser body and a smaller file.</param>
    public static Dictionary<string, Stored> Arrays(int coefficients = 10, float shortestEdge = 0)
    {
        var (kept, triangles) = shortestEdge > 0
            ? EdgeCollapse.Run(Model.Template, Model.Triangles, Array.ConvertAll(Model.Template, _ => shortestEdge))
            : ([.. Enumerable.Range(0, Model.Template.Length)], Model.Triangles);
        var (bodies, joints) = (new List<Vector3[]>(), new List<Vector3[]>());
        for (var index = 0; index <= 10; index++)
        {
            var rig = Model.Rig([.. Enumerable.Range(1, 10).Select(coefficient => coefficient == index ? 1f : 0)]);
            var (rest, chest) = (rig.Skeleton.Rest, rig.Skeleton.Rest[Joint.Spine3] + new Vector3(0.002f, 0, -0.02f));
            var posed = rig.Skin(Pose.TPose(rest[Joint.Pelvis]));
            bodies.Add(Array.ConvertAll(kept, vertex => posed[vertex] - chest));
            joints.Add(Array.ConvertAll(rest, joint => joint - chest));
        }

        var (count, regressor) = (kept.Length, new double[Joint.Count * kept.Length]);
        for (var joint = 0; joint < Joint.Count; joint++)
            foreach (var (vertex, weight) in SmplBody.Regress([.. bodies], [.. joints.Select(all => all[joint])]))
                regressor[joint * count + vertex] = weight;
        var weights = Stored.Of([count, Joint.Count], at => Model.Weights[kept[at / Joint.Count]].WeightOf(at % Joint.Count));
        double Corrective(int vertex, int axis, int feature) =>
            weights.Values[vertex * Joint.Count + 1 + feature / 9] is > 0 and var weight
                ? 0.025 * weight * (1 - weight) * Math.Sin(1.7 * feature + 2.3 * axis)
                : 0;
        return new()
        {
            ["v_template"] = Stored.Of([count, 3], at => bodies[0][at / 3][at % 3]),
            ["shapedirs"] = Stored.Of([count, 3, coefficients], at =>
                Math.DivRem(at, coefficients) is (var row, < 10 and var index)
                    ? (bodies[index + 1][row / 3] - bodies[0][row / 3])[row % 3]
                    : 1e-4),
            ["posedirs"] = Stored.Of([count, 3, 207], at => Corrective(at / 621, at / 207 % 3, at % 207)),
            ["J_regressor"] = new([Joint.Count, count], regressor),
            ["weights"] = weights,
            ["kintree_table"] =
                Stored.Of([2, Joint.Count], at => at < Joint.Count ? (uint)Joint.Parents[at] : at - Joint.Count, "u4"),
            ["f"] = Stored.Of([triangles.Length / 3, 3], at => triangles[at], "u4"),
        };
    }

    /// <summary>SMPL's formula (Loper et al., 2015) in doubles and plain loops, with nothing from the product.</summary>
    /// <param name="pose">global_orient, then body_pose.</param>
    public static (Vector3[] Vertices, Vector3[] Joints) Posed(
        Dictionary<string, Stored> arrays, double[] betas, double[] pose, double[] transl)
    {
        var (template, stored) = (arrays["v_template"].Values, arrays["shapedirs"].Shape[2]);
        var (shapedirs, posedirs, weights) = (arrays["shapedirs"].Values, arrays["posedirs"].Values, arrays["weights"].Values);
        var (count, regressor) = (template.Length / 3, arrays["J_regressor"].Values);
        var shaped = template
            .Select((value, at) => value + betas.Select((beta, index) => beta * shapedirs[at * stored + index]).Sum()).ToArray();
        var rest = Enumerable.Range(0, 3 * Joint.Count)
            .Select(at =>
                Enumerable.Range(0, count).Sum(vertex => regressor[at / 3 * count + vertex] * shaped[3 * vertex + at % 3]))
            .Chunk(3).ToArray();
        var turns = pose.Chunk(3).Select(Rodrigues).ToArray();
        var features = turns.Skip(1).SelectMany(turn => turn.Select((value, at) => value - (at % 4 == 0 ? 1 : 0))).ToArray();
        for (var at = 0; at < posedirs.Length; at++)
            shaped[at / features.Length] += posedirs[at] * features[at % features.Length];

        // Turns a point about a joint, and then about each of that joint's parents.
        Vector3 Carried(double[] point, int joint)
        {
            for (; joint >= 0; joint = joint == 0 ? -1 : (int)arrays["kintree_table"].Values[joint])
            {
                var (turn, pivot, offset) =
                    (turns[joint], rest[joint], point.Zip(rest[joint], (to, from) => to - from).ToArray());
                point = [.. pivot.Select((value, row) =>
                    value + offset.Select((part, column) => turn[3 * row + column] * part).Sum())];
            }

            return new([.. point.Zip(transl, (value, move) => (float)(value + move))]);
        }

        Vector3 Skinned(double[] point, int vertex) => Enumerable.Range(0, Joint.Count)
            .Where(joint => weights[vertex * Joint.Count + joint] > 0)
            .Aggregate(Vector3.Zero, (sum, joint) => sum + Carried(point, joint) * (float)weights[vertex * Joint.Count + joint]);
        return ([.. shaped.Chunk(3).Select(Skinned)], [.. rest.Select(Carried)]);
    }

    /// <returns>The rotation matrix, row by row.</returns>
    private static double[] Rodrigues(double[] turn)
    {
        var angle = Math.Sqrt(turn.Sum(part => part * part)) + 1e-12;
        var (axis, (sine, cosine)) = (Array.ConvertAll(turn, part => part / angle), Math.SinCos(angle));
        double[] cross = [0, -axis[2], axis[1], axis[2], 0, -axis[0], -axis[1], axis[0], 0];
        return [.. cross.Select((value, at) =>
            (at % 4 == 0 ? cosine : 0) + sine * value + (1 - cosine) * axis[at / 3] * axis[at % 3])];
    }
}
