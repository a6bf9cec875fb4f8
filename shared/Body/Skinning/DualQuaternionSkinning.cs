using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>Dual quaternion skinning (DQS; Kavan et al., 2007), which keeps a twisted limb's volume.</summary>
internal sealed class DualQuaternionSkinning
{
    // Bit masks of joints.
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
    /// Skins a point of the bind pose. DQS moves a blended point on an arc, so cloth that spans two limbs is blended linearly
    /// instead. Otherwise a skirt would bulge like a bell between spread knees, and an armpit would swell under a raised arm.
    /// </summary>
    public Vector3 Skin(Vector3 point, in SkinWeights skin)
    {
        if (skin.Weights.X > 0.995f)
            return Blend(skin).Apply(point);

        var (left, right) = (WeightsOn(skin, LeftLeg), WeightsOn(skin, RightLeg));
        var (onLeft, onRight) = (Vector4.Sum(left), Vector4.Sum(right));
        if (onLeft > 0 && onRight > 0)
        {
            var gain = onRight / onLeft;
            return Vector3.Lerp(
                Blend(skin with { Weights = skin.Weights - right + left * gain }).Apply(point),
                Blend(skin with { Weights = skin.Weights - left + right / gain }).Apply(point),
                onRight / (onLeft + onRight));
        }

        var armpit = MathF.Min(Vector4.Sum(WeightsOn(skin, UpperArms)), Vector4.Sum(WeightsOn(skin, Ribs)));
        var linear = Vector3.Zero;
        for (var slot = 0; slot < SkinWeights.Slots && armpit > 0; slot++)
            linear += _transforms[skin.JointAt(slot)].Apply(point) * skin.Weights[slot];
        return Vector3.Lerp(Blend(skin).Apply(point), linear, Easing.SmoothStep(0, 0.12f, armpit));
    }

    /// <summary>Dual quaternion linear blending (DLB) of a vertex's joints.</summary>
    public RigidTransform Blend(in SkinWeights skin)
    {
        var pivot = _real[skin.JointAt(0)];
        var (rotation, dual) = (default(Quaternion), default(Quaternion));
        for (var slot = 0; slot < SkinWeights.Slots; slot++)
        {
            var joint = skin.JointAt(slot);
            // q and -q are one rotation: blend along the shortest arc.
            var weight = MathF.CopySign(skin.Weights[slot], Quaternion.Dot(pivot, _real[joint]));
            rotation += _real[joint] * weight;
            dual += _dual[joint] * weight;
        }

        var scale = 1 / rotation.Length();
        rotation *= scale;
        dual = dual * (2 * scale) * Quaternion.Conjugate(rotation);
        return new(rotation, new(dual.X, dual.Y, dual.Z));
    }

    private static Vector4 WeightsOn(in SkinWeights skin, int joints) => skin.Weights * new Vector4(
        (joints >> skin.JointAt(0)) & 1, (joints >> skin.JointAt(1)) & 1,
        (joints >> skin.JointAt(2)) & 1, (joints >> skin.JointAt(3)) & 1);
}
