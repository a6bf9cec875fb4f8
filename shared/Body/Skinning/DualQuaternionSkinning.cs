using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>Blends joint transforms as dual quaternions (Kavan et al., 2007), which keeps a twisted limb's volume.</summary>
internal sealed class DualQuaternionSkinning
{
    // Sets of joints, one bit each.
    private const int LeftLeg = 1 << Joint.LeftHip | 1 << Joint.LeftKnee, RightLeg = 1 << Joint.RightHip | 1 << Joint.RightKnee;
    private const int UpperArms = 1 << Joint.LeftShoulder | 1 << Joint.RightShoulder;
    private const int Ribs = 1 << Joint.Spine2 | 1 << Joint.Spine3;

    private readonly RigidTransform[] _transforms;
    private readonly Quaternion[] _real;
    private readonly Quaternion[] _dual;

    /// <param name="transforms">For each joint, from the bind pose to the wanted one.</param>
    public DualQuaternionSkinning(RigidTransform[] transforms)
    {
        _transforms = transforms;
        _real = Array.ConvertAll(transforms, transform => transform.Rotation);
        _dual = Array.ConvertAll(transforms, transform => new Quaternion(transform.Position / 2, 0) * transform.Rotation);
    }

    /// <summary>
    /// Dual quaternions swing a blended point on an arc. Cloth that spans two limbs is pulled straight instead, or a skirt
    /// would become a bell between spread knees and an armpit would swell under a raised arm.
    /// </summary>
    public Vector3 Move(Vector3 point, in SkinWeights skin)
    {
        if (skin.Weights.X > 0.995f)
            return Blend(skin).Apply(point);

        var (left, right) = (Shares(skin, LeftLeg), Shares(skin, RightLeg));
        var (onLeft, onRight) = (Vector4.Sum(left), Vector4.Sum(right));
        if (onLeft > 0 && onRight > 0)
        {
            var gain = onRight / onLeft;
            return Vector3.Lerp(
                Blend(skin with { Weights = skin.Weights - right + left * gain }).Apply(point),
                Blend(skin with { Weights = skin.Weights - left + right / gain }).Apply(point),
                onRight / (onLeft + onRight));
        }

        var armpit = MathF.Min(Vector4.Sum(Shares(skin, UpperArms)), Vector4.Sum(Shares(skin, Ribs)));
        var straight = Vector3.Zero;
        for (var slot = 0; slot < SkinWeights.Slots && armpit > 0; slot++)
            straight += _transforms[skin.JointAt(slot)].Apply(point) * skin.Weights[slot];
        return Vector3.Lerp(Blend(skin).Apply(point), straight, Easing.SmoothStep(0, 0.12f, armpit));
    }

    public RigidTransform Blend(in SkinWeights skin)
    {
        var pivot = _real[skin.JointAt(0)];
        var (rotation, move) = (default(Quaternion), default(Quaternion));
        for (var slot = 0; slot < SkinWeights.Slots; slot++)
        {
            var joint = skin.JointAt(slot);
            // q and -q are one rotation: blend the short way round.
            var weight = MathF.CopySign(skin.Weights[slot], Quaternion.Dot(pivot, _real[joint]));
            rotation += _real[joint] * weight;
            move += _dual[joint] * weight;
        }

        var scale = 1 / rotation.Length();
        rotation *= scale;
        move = move * (2 * scale) * Quaternion.Conjugate(rotation);
        return new(rotation, new(move.X, move.Y, move.Z));
    }

    private static Vector4 Shares(in SkinWeights skin, int joints) => skin.Weights * new Vector4(
        (joints >> skin.JointAt(0)) & 1, (joints >> skin.JointAt(1)) & 1,
        (joints >> skin.JointAt(2)) & 1, (joints >> skin.JointAt(3)) & 1);
}
