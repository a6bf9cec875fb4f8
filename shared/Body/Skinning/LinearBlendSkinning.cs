namespace Reenact.Body;

/// <summary>Linear blend skinning (LBS) from the T-pose to a pose. SMPL's correctives were learned for it.</summary>
internal sealed class LinearBlendSkinning(Skeleton skeleton, Pose pose)
{
    private readonly Matrix4x4[] _transforms =
    [
        .. skeleton.ForwardKinematics(pose).Zip(skeleton.Rest, (joint, rest) =>
            Matrix4x4.CreateFromQuaternion(joint.Rotation) with { Translation = joint.Apply(-rest) }),
    ];

    public Matrix4x4 Blend(in SkinWeights skin) =>
        _transforms[skin.JointAt(0)] * skin.Weights.X + _transforms[skin.JointAt(1)] * skin.Weights.Y
        + _transforms[skin.JointAt(2)] * skin.Weights.Z + _transforms[skin.JointAt(3)] * skin.Weights.W;

    /// <summary>Inverse skinning: the point of the T-pose that is moved to <paramref name="point"/>.</summary>
    public Vector3 Unskin(Vector3 point, in SkinWeights skin) =>
        Matrix4x4.Invert(Blend(skin), out var inverse) ? Vector3.Transform(point, inverse) : point;
}
