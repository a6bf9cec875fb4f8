using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>Retargets a clip to an avatar's proportions. Rotations carry over, and the path scales with the legs.</summary>
internal static class Retargeter
{
    private const float HeightSmoothingFrames = 1.2f;

    public static float Scale(Skeleton from, Skeleton to) =>
        Leg.Both.Sum(leg => leg.LengthIn(to)) / Leg.Both.Sum(leg => leg.LengthIn(from));

    public static Pose[] Retarget(MotionClip clip, Avatar avatar)
    {
        var (from, to) = (clip.Skeleton, avatar.Rig.Skeleton);
        var scale = Scale(from, to);
        var straightening = Straightening(from, to);
        var origin = clip.LeadInFrames > 0 ? (avatar.PhotoPose.Root - clip.Frames[0].Root * scale) with { Y = 0 } : Vector3.Zero;
        var poses = clip.Frames.Select((pose, frame) =>
        {
            var weight = clip.AwayWeight(frame);
            var world = from.ForwardKinematics(pose)
                .Zip(straightening, (joint, rotation) => joint.Rotation * rotation.Scaled(weight));
            return Poses.FromWorld(pose.Root * scale + origin, [.. world]);
        }).ToArray();

        // Standing on whichever foot is lower puts a kink in the hips' path at every step.
        var heights = TemporalFilters.Gaussian(
            [.. poses.Select((pose, frame) => pose.Root.Y + from.Clearance(clip.Frames[frame]) * scale - to.Clearance(pose))],
            HeightSmoothingFrames);
        for (var frame = 0; frame < poses.Length; frame++)
        {
            poses[frame] = poses[frame].Moved((heights[frame] - poses[frame].Root.Y) * Vector3.UnitY);
            if (clip.AwayWeight(frame) is < 1 and var weight)
                poses[frame] = Rested(poses[frame], avatar.Rig, weight);
        }

        return poses;
    }

    /// <summary>In a photo any part may be what touches the floor: a knee, the seat, a hand.</summary>
    private static Pose Rested(Pose pose, Rig rig, float awayWeight) =>
        pose.Moved(rig.Skin(pose).Min(vertex => vertex.Y) * (awayWeight - 1) * Vector3.UnitY);

    /// <summary>For each joint, the rotation that aligns the avatar's leg bones with the clip's in the T-pose.</summary>
    private static Quaternion[] Straightening(Skeleton from, Skeleton to)
    {
        var rotations = Enumerable.Repeat(Quaternion.Identity, Joint.Count).ToArray();
        foreach (var (joint, end) in Leg.Both.SelectMany(leg => new[] { (leg.Hip, leg.Knee), (leg.Knee, leg.Ankle) }))
            rotations[joint] = Rotations.Between(to.Rest[end] - to.Rest[joint], from.Rest[end] - from.Rest[joint]);
        return rotations;
    }
}
