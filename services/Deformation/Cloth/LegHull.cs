using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// What the legs do to a <see cref="SkirtCage"/>. They carry each ring along, and each node gets a plane that touches the
/// skin at its level from its own side. The planes of a ring wrap both legs, and unlike the nearest point of a leg they
/// are never on the wrong side, however deep the bend.
/// </summary>
internal sealed class LegHull
{
    private const int Strands = SkirtCage.Strands;
    private const float EaseMetres = 0.012f;

    // Cloth goes from one bone to the next over these distances: below the hip joints, and either side of the knees.
    private const float HipMetres = 0.2f, KneeMetres = 0.09f;

    // How far cloth may go up a leg, as a share of its way to the hips: hardly at all where it lies on top, so that a
    // short skirt stays on a lap, and freely where it hangs.
    private const float LyingSlide = 0.05f, HangingSlide = 2;

    private readonly Rig _rig;
    private readonly RigidTransform[] _unstand;
    private readonly Vector3[] _rest;
    private readonly float[] _leftShares;
    private readonly float[] _snugness;
    private readonly (SkinWeights Left, SkinWeights Right, int[] Skin)[] _rings;

    /// <param name="rest">[ring, strand]: the cage on a body in <paramref name="standing"/>.</param>
    /// <param name="skin">The vertices of the body.</param>
    public LegHull(Rig rig, Pose standing, Vector3[] vertices, Vector3[] rest, int[] skin)
    {
        (_rig, _rest) = (rig, rest);
        var joints = rig.Skeleton.ForwardKinematics(standing);
        _unstand = Array.ConvertAll(joints, joint => joint.Inverse());
        var (hip, knee, spacing) = (rest[0].Y, joints[Joint.LeftKnee].Position.Y, rest[0].Y - rest[Strands].Y);
        SkinWeights Weights(Leg leg, float height)
        {
            var (shares, free) = (new float[Joint.Count], Easing.SmoothStep(hip, hip - HipMetres, height));
            var shin = Easing.SmoothStep(knee + KneeMetres, knee - KneeMetres, height);
            (shares[Joint.Pelvis], shares[leg.Hip], shares[leg.Knee]) = (1 - free, free * (1 - shin), free * shin);
            return SkinWeights.Heaviest(shares);
        }

        _rings =
        [
            .. from ring in rest.Chunk(Strands)
               let height = ring[0].Y
               let level = Array.FindAll(skin, vertex => MathF.Abs(vertices[vertex].Y - height) < spacing / 2)
               select (Weights(Leg.Both[0], height), Weights(Leg.Both[1], height), level),
        ];
        _leftShares = [.. rest.Select((_, node) => Easing.SmoothStep(-0.9f, 0.9f, MathF.Sin(MathF.Tau * node / Strands)))];

        // Cloth that is snug when standing may stay so.
        _snugness = new float[rest.Length];
        var (nodes, holds) = Carry(standing, vertices);
        _snugness = [.. holds.Zip(nodes, (hold, node) => MathF.Max(-Plane.DotCoordinate(hold.Skin, node), 0))];
    }

    /// <param name="posed">The skinned vertices.</param>
    public (Vector3[] Nodes, ContactPlanes[] Holds) Carry(Pose pose, Vector3[] posed)
    {
        var skinning = new DualQuaternionSkinning([.. _rig.Skeleton.ForwardKinematics(pose).Zip(_unstand, (joint, back) => joint * back)]);
        var (nodes, ups, holds) = (new Vector3[_rest.Length], new Vector3[_rest.Length], new ContactPlanes[_rest.Length]);
        foreach (var (ring, (onLeft, onRight, skin)) in _rings.Index())
        {
            var (left, right, first) = (skinning.Blend(onLeft), skinning.Blend(onRight), ring * Strands);
            var (leftUp, rightUp) =
                (Vector3.Transform(Vector3.UnitY, left.Rotation), Vector3.Transform(Vector3.UnitY, right.Rotation));
            for (var node = first; node < first + Strands; node++)
            {
                nodes[node] = Vector3.Lerp(right.Apply(_rest[node]), left.Apply(_rest[node]), _leftShares[node]);
                ups[node] = Vector3.Lerp(rightUp, leftUp, _leftShares[node]);
            }

            for (var node = first; node < first + Strands; node++)
            {
                var across = Vector3.Cross(nodes[SkirtCage.Beside(node, 1)] - nodes[SkirtCage.Beside(node, -1)], ups[node]);
                var outward = across / (across.Length() + 1e-9f);
                // A ring with no skin at its level may go wherever the cloth reaches.
                var furthest = Vector3.Dot(nodes[node], outward) - 1;
                foreach (var vertex in skin)
                    furthest = float.MaxNative(furthest, Vector3.Dot(posed[vertex], outward));
                var down = -ups[node] / (ups[node].Length() + 1e-9f);
                var slide = (_rest[0].Y - _rest[node].Y) * float.Lerp(HangingSlide, LyingSlide, Lying(outward, down, onLeft));
                holds[node] = new(
                    new(outward, _snugness[node] - furthest - EaseMetres), new(down, slide - Vector3.Dot(down, nodes[node])));
            }
        }

        return (nodes, holds);
    }

    /// <summary>1 for cloth on top of a leg, and also beside a raised thigh, which the cloth on top holds up.</summary>
    private static float Lying(Vector3 outward, Vector3 down, SkinWeights left)
    {
        var raisedThigh = Easing.SmoothStep(-0.8f, -0.4f, down.Y) * (1 - left.WeightOf(Joint.LeftKnee));
        return MathF.Max(Easing.SmoothStep(0, 0.5f, outward.Y), raisedThigh * Easing.SmoothStep(-0.6f, -0.1f, outward.Y));
    }
}
