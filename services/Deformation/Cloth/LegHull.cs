using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// Skins a <see cref="SkirtCage"/> to the legs, and gives each particle a collision plane: the supporting plane of the skin at
/// its level, on its own side. A ring's planes form a convex hull round both legs. Unlike the nearest point of a leg they are
/// never on the wrong side, however deep the bend.
/// </summary>
internal sealed class LegHull
{
    private const int Strands = SkirtCage.Strands;
    private const float MarginMetres = 0.012f;

    // Skin weights blend from one bone to the next over these distances: below the hip joints, and either side of the knees.
    private const float HipMetres = 0.2f, KneeMetres = 0.09f;

    // How far cloth may slide up a leg, as a share of its distance from the hips: hardly at all where it lies on top, so that a
    // short skirt stays on a lap, and freely where it hangs.
    private const float LyingSlide = 0.05f, HangingSlide = 2;

    private readonly Rig _rig;
    private readonly RigidTransform[] _inverseBind;
    private readonly Vector3[] _rest;
    private readonly float[] _leftWeights;
    private readonly float[] _restPenetration;
    private readonly (SkinWeights Left, SkinWeights Right, int[] Skin)[] _rings;

    /// <param name="rest">[ring, strand]: the cage on a body in <paramref name="standing"/>.</param>
    /// <param name="skin">The vertices of the body.</param>
    public LegHull(Rig rig, Pose standing, Vector3[] vertices, Vector3[] rest, int[] skin)
    {
        (_rig, _rest) = (rig, rest);
        var joints = rig.Skeleton.ForwardKinematics(standing);
        _inverseBind = Array.ConvertAll(joints, joint => joint.Inverse());
        var (hip, knee, spacing) = (rest[0].Y, joints[Joint.LeftKnee].Position.Y, rest[0].Y - rest[Strands].Y);
        SkinWeights Weights(Leg leg, float height)
        {
            var (byJoint, free) = (new float[Joint.Count], Easing.SmoothStep(hip, hip - HipMetres, height));
            var shin = Easing.SmoothStep(knee + KneeMetres, knee - KneeMetres, height);
            (byJoint[Joint.Pelvis], byJoint[leg.Hip], byJoint[leg.Knee]) = (1 - free, free * (1 - shin), free * shin);
            return SkinWeights.Heaviest(byJoint);
        }

        _rings =
        [
            .. from ring in rest.Chunk(Strands)
               let height = ring[0].Y
               let level = Array.FindAll(skin, vertex => MathF.Abs(vertices[vertex].Y - height) < spacing / 2)
               select (Weights(Leg.Both[0], height), Weights(Leg.Both[1], height), level),
        ];
        _leftWeights = [.. rest.Select((_, index) => Easing.SmoothStep(-0.9f, 0.9f, MathF.Sin(MathF.Tau * index / Strands)))];

        // Cloth may stay as far inside the margin as it is when standing.
        _restPenetration = new float[rest.Length];
        var (particles, contacts) = SkinCage(standing, vertices);
        _restPenetration =
            [.. contacts.Zip(particles, (contact, particle) => MathF.Max(-Plane.DotCoordinate(contact.Skin, particle), 0))];
    }

    /// <param name="posed">The skinned vertices.</param>
    public (Vector3[] Particles, ContactPlanes[] Contacts) SkinCage(Pose pose, Vector3[] posed)
    {
        var skinning = new DualQuaternionSkinning(
            [.. _rig.Skeleton.ForwardKinematics(pose).Zip(_inverseBind, (joint, inverse) => joint * inverse)]);
        var (particles, ups) = (new Vector3[_rest.Length], new Vector3[_rest.Length]);
        var contacts = new ContactPlanes[_rest.Length];
        foreach (var (ring, (onLeft, onRight, skin)) in _rings.Index())
        {
            var (left, right, first) = (skinning.Blend(onLeft), skinning.Blend(onRight), ring * Strands);
            var (leftUp, rightUp) =
                (Vector3.Transform(Vector3.UnitY, left.Rotation), Vector3.Transform(Vector3.UnitY, right.Rotation));
            for (var index = first; index < first + Strands; index++)
            {
                particles[index] = Vector3.Lerp(right.Apply(_rest[index]), left.Apply(_rest[index]), _leftWeights[index]);
                ups[index] = Vector3.Lerp(rightUp, leftUp, _leftWeights[index]);
            }

            for (var index = first; index < first + Strands; index++)
            {
                var tangent = particles[SkirtCage.Beside(index, 1)] - particles[SkirtCage.Beside(index, -1)];
                var across = Vector3.Cross(tangent, ups[index]);
                var outward = across / (across.Length() + 1e-9f);
                // A ring with no skin at its level may go wherever the cloth reaches.
                var support = Vector3.Dot(particles[index], outward) - 1;
                foreach (var vertex in skin)
                    support = float.MaxNative(support, Vector3.Dot(posed[vertex], outward));
                var down = -ups[index] / (ups[index].Length() + 1e-9f);
                var slide = (_rest[0].Y - _rest[index].Y) * float.Lerp(HangingSlide, LyingSlide, Lying(outward, down, onLeft));
                contacts[index] = new(
                    new(outward, _restPenetration[index] - support - MarginMetres),
                    new(down, slide - Vector3.Dot(down, particles[index])));
            }
        }

        return (particles, contacts);
    }

    /// <summary>1 for cloth on top of a leg, and also beside a raised thigh, which the cloth on top holds up.</summary>
    private static float Lying(Vector3 outward, Vector3 down, SkinWeights left)
    {
        var raisedThigh = Easing.SmoothStep(-0.8f, -0.4f, down.Y) * (1 - left.WeightOf(Joint.LeftKnee));
        return MathF.Max(Easing.SmoothStep(0, 0.5f, outward.Y), raisedThigh * Easing.SmoothStep(-0.6f, -0.1f, outward.Y));
    }
}
