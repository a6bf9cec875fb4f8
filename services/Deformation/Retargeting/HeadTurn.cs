using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>Keeps part of the photo's head turn. A face is most like itself from the side that the photo saw.</summary>
internal static class HeadTurn
{
    private const float KeptShare = 0.7f;

    // A face photographed in profile is mostly a guess from the front, so it may stay turned nearly as far as a neck goes.
    private const float LargestYawRadians = 0.95f, LargestPitchRadians = 0.12f, LargestNeckTwistRadians = 1;

    // Between these angles the photo loses sight of the face, and its turn stops being worth keeping.
    private const float ProfileRadians = 1.7f, BackViewRadians = 2.3f;

    public static void Apply(Pose[] poses, MotionClip clip, Avatar avatar)
    {
        var skeleton = avatar.Rig.Skeleton;
        var (yaw, pitch) = Kept(avatar);
        // A head that the action already turns that way needs less.
        var usual = poses.Skip(Math.Min(clip.LeadInFrames, poses.Length - 1))
            .Select(pose => skeleton.ForwardKinematics(pose)[Joint.Head].Rotation).Mean().Heading();
        yaw -= Math.Clamp(usual, Math.Min(yaw, 0), Math.Max(yaw, 0));

        for (var frame = 0; frame < poses.Length; frame++)
        {
            var world = skeleton.ForwardKinematics(poses[frame]);
            var toChest = Quaternion.Conjugate(world[Joint.Spine3].Rotation);
            var twist = (toChest * world[Joint.Head].Rotation).Heading();
            var allowed = Math.Clamp(
                yaw, Math.Min(-LargestNeckTwistRadians - twist, 0), Math.Max(LargestNeckTwistRadians - twist, 0));
            var weight = clip.ActionWeight(frame);
            var neck = Rotations.AboutY(allowed * weight / 2) * world[Joint.Neck].Rotation;
            var pitched = world[Joint.Head].Rotation * Quaternion.CreateFromAxisAngle(Vector3.UnitX, pitch * weight);
            var head = Rotations.AboutY(allowed * weight) * pitched;
            poses[frame].Rotations[Joint.Neck] = toChest * neck;
            poses[frame].Rotations[Joint.Head] = Quaternion.Conjugate(neck) * head;
        }
    }

    /// <summary>Radians to the person's left, and downwards, from looking straight at the photo's camera.</summary>
    private static (float Yaw, float Pitch) Kept(Avatar avatar)
    {
        var head = avatar.Rig.Skeleton.ForwardKinematics(avatar.PhotoPose)[Joint.Head];
        var gaze = Vector3.Transform(Vector3.UnitZ, head.Rotation);
        var toCamera = Vector3.Normalize(avatar.PhotoCamera.Position - head.Position);
        var yaw = MathF.IEEERemainder(MathF.Atan2(gaze.X, gaze.Z) - MathF.Atan2(toCamera.X, toCamera.Z), MathF.Tau);
        var pitch = MathF.Asin(Math.Clamp(-gaze.Y, -1, 1));
        var weight = Easing.SmoothStep(BackViewRadians, ProfileRadians, Math.Abs(yaw));
        return (
            Math.Clamp(yaw * KeptShare, -LargestYawRadians, LargestYawRadians) * weight,
            Math.Clamp(pitch * KeptShare, -LargestPitchRadians, LargestPitchRadians) * weight);
    }
}
