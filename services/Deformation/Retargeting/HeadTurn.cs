using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>Keeps part of the photo's head turn. A face is most like itself from the side that the photo saw.</summary>
internal static class HeadTurn
{
    private const float KeptShare = 0.7f;

    // A face photographed in profile is mostly a guess from the front, so it may stay turned nearly as far as a neck goes.
    private const float LargestTurnRadians = 0.95f, LargestNodRadians = 0.12f, LargestNeckTwistRadians = 1;

    // Between these angles the photo loses sight of the face, and its turn stops being worth keeping.
    private const float ProfileRadians = 1.7f, BackViewRadians = 2.3f;

    public static void Apply(Pose[] poses, MotionClip clip, Avatar avatar)
    {
        var skeleton = avatar.Rig.Skeleton;
        var (turn, nod) = Kept(avatar);
        // A head that the action already turns that way needs less.
        var usual = poses.Skip(Math.Min(clip.LeadInFrames, poses.Length - 1))
            .Select(pose => skeleton.ForwardKinematics(pose)[Joint.Head].Rotation).Mean().Heading();
        turn -= Math.Clamp(usual, Math.Min(turn, 0), Math.Max(turn, 0));

        for (var frame = 0; frame < poses.Length; frame++)
        {
            var world = skeleton.ForwardKinematics(poses[frame]);
            var toChest = Quaternion.Conjugate(world[Joint.Spine3].Rotation);
            var twist = (toChest * world[Joint.Head].Rotation).Heading();
            var room = Math.Clamp(
                turn, Math.Min(-LargestNeckTwistRadians - twist, 0), Math.Max(LargestNeckTwistRadians - twist, 0));
            var share = clip.ActionShare(frame);
            var neck = Rotations.AboutY(room * share / 2) * world[Joint.Neck].Rotation;
            var nodded = world[Joint.Head].Rotation * Quaternion.CreateFromAxisAngle(Vector3.UnitX, nod * share);
            var head = Rotations.AboutY(room * share) * nodded;
            poses[frame].Rotations[Joint.Neck] = toChest * neck;
            poses[frame].Rotations[Joint.Head] = Quaternion.Conjugate(neck) * head;
        }
    }

    /// <summary>Radians to the person's left, and downwards, from looking straight at the photo's camera.</summary>
    private static (float Turn, float Nod) Kept(Avatar avatar)
    {
        var head = avatar.Rig.Skeleton.ForwardKinematics(avatar.PhotoPose)[Joint.Head];
        var gaze = Vector3.Transform(Vector3.UnitZ, head.Rotation);
        var toCamera = Vector3.Normalize(avatar.PhotoCamera.Position - head.Position);
        var turn = MathF.IEEERemainder(MathF.Atan2(gaze.X, gaze.Z) - MathF.Atan2(toCamera.X, toCamera.Z), MathF.Tau);
        var nod = MathF.Asin(Math.Clamp(-gaze.Y, -1, 1));
        var share = Easing.SmoothStep(BackViewRadians, ProfileRadians, Math.Abs(turn));
        return (
            Math.Clamp(turn * KeptShare, -LargestTurnRadians, LargestTurnRadians) * share,
            Math.Clamp(nod * KeptShare, -LargestNodRadians, LargestNodRadians) * share);
    }
}
