using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation.Tests;

/// <summary>Plain tubes and panels of cloth, bound as simply as they can be, so that deformation is judged on its own.</summary>
internal static class Wardrobe
{
    public const int Columns = 40;

    private const float RowMetres = 0.03f;

    public static int BodyVertices => BodyModel.Installed.Template.Length;

    /// <param name="length">Metres from the hip joints to the hem.</param>
    /// <param name="flare">Metres of extra radius for each metre below the hips.</param>
    /// <param name="open">Leaves a gap down the front, as in a coat.</param>
    public static Avatar InSkirt(this Avatar person, float length, float flare, bool open = false)
    {
        var rig = person.Rig;
        var joints = rig.Skeleton.ForwardKinematics(rig.BindPose);
        var (hip, knee) = (joints[Joint.LeftHip].Position, joints[Joint.LeftKnee].Position);
        var trunk = Enumerable.Range(0, BodyVertices).Where(vertex => rig.Weights[vertex].JointAt(0) < Joint.Neck).ToArray();
        var (cloth, weights) = (new List<Vector3>(), new List<SkinWeights>());
        for (var height = hip.Y + 0.09f; height > hip.Y - length; height -= RowMetres)
        {
            var above = trunk.Select(vertex => rig.Vertices[vertex])
                .Where(point => point.Y > height - RowMetres && point.Y < Math.Max(hip.Y, height + RowMetres)).ToArray();
            for (var column = 0; column < Columns; column++)
            {
                var (sine, cosine) = MathF.SinCos(MathF.Tau * (column + 0.5f) / Columns);
                var outward = new Vector3(sine, 0, cosine);
                var reach = above.Max(point => Vector3.Dot(point - hip with { X = 0 }, outward));
                var place = new Vector3(0, height, hip.Z) + outward * (reach + 0.008f + flare * Math.Max(hip.Y - height, 0));
                var beneath = rig.Weights[trunk.MinBy(vertex => Vector3.DistanceSquared(rig.Vertices[vertex], place))];
                var (free, left) = (Easing.SmoothStep(hip.Y, hip.Y - 0.2f, height), Easing.SmoothStep(-0.85f, 0.85f, sine));
                var shin = Easing.SmoothStep(knee.Y + 0.07f, knee.Y - 0.07f, height);
                var shares = Enumerable.Range(0, Joint.Count).Select(joint => beneath.WeightOf(joint) * (1 - free)).ToArray();
                foreach (var (leg, share) in Leg.Both.Zip([free * left, free * (1 - left)]))
                    (shares[leg.Hip], shares[leg.Knee]) = (shares[leg.Hip] + share * (1 - shin), shares[leg.Knee] + share * shin);
                cloth.Add(place);
                weights.Add(SkinWeights.Heaviest(shares));
            }
        }

        return person.With(cloth, weights, open ? Columns - 1 : Columns, point =>
            Easing.SmoothStep(hip.Y, hip.Y - 0.2f, point.Y));
    }

    /// <summary>A flat curtain from behind the head to the shoulder blades, or before the chest.</summary>
    public static Avatar WithLongHair(this Avatar person, bool inFront = false)
    {
        const int Rows = 12;
        var head = person.Rig.Skeleton.Rest[Joint.Head];
        var depths = person.Rig.Vertices.Where(point => point.Y > head.Y - Rows * RowMetres).Select(point => point.Z).ToArray();
        var back = inFront ? depths.Max() + 0.01f : depths.Min() - 0.01f;
        var hair = Enumerable.Range(0, Rows * Columns)
            .Select(index => new Vector3(0.1f - 0.2f * (index % Columns) / Columns, head.Y - index / Columns * RowMetres, back))
            .ToList();
        float Lying(Vector3 point) => Easing.SmoothStep(head.Y, head.Y - 0.2f, point.Y);
        var weights =
            hair.ConvertAll(point => new SkinWeights(Joint.Head | Joint.Spine3 << 8, new(1 - Lying(point), Lying(point), 0, 0)));
        return person.With(hair, weights, Columns - 1, Lying);
    }

    public static Vector3[] Hem(this Vector3[] vertices) => vertices[^Columns..];

    private static Avatar With(
        this Avatar person, List<Vector3> cloth, List<SkinWeights> weights, int quadsAcross, Func<Vector3, float> looseness)
    {
        var quads =
            from row in Enumerable.Range(0, cloth.Count / Columns - 1)
            from column in Enumerable.Range(0, quadsAcross)
            let here = row * Columns + column
            let next = row * Columns + (column + 1) % Columns
            from corner in (int[])[here, here + Columns, next + Columns, here, next + Columns, next]
            select person.Rig.Vertices.Length + corner;
        return person with
        {
            Rig =
                person.Rig with { Vertices = [.. person.Rig.Vertices, .. cloth], Weights = [.. person.Rig.Weights, .. weights] },
            Surface = person.Surface with { Triangles = [.. person.Surface.Triangles, .. quads] },
            Looseness = [.. person.Looseness, .. cloth.Select(looseness)],
            ResidualOffsets = [.. person.ResidualOffsets, .. new Vector3[cloth.Count]],
        };
    }
}
