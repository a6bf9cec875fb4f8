using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>Puts the avatar's own soles on the floor and keeps them from sliding, by bending the legs.</summary>
internal static class FootPlanter
{
    // A knee snaps as it locks, so a leg is stretched no further than this share of its length, unless the clip does so.
    private const float LongestReach = 0.995f;
    private const float DeepestDropMetres = 0.08f, DropSmoothingFrames = 1.5f;

    // Slip is averaged over about a step, and travel over long enough that a dance's to and fro cancels out.
    private const float PaceFrames = 7, TravelFrames = 20;

    // In metres a second.
    private const float SwayingSpeed = 0.4f, TravellingSpeed = 0.7f;

    /// <param name="poses">The clip, retargeted to the rig.</param>
    public static void Apply(Pose[] poses, MotionClip clip, Rig rig, Staging staging = default)
    {
        // Someone on a treadmill, or before a panning camera, slides in the picture. In a photo they must go on doing so.
        var keepsPath = staging is { IsCopied: true, InPhoto: true };
        var contacts = FootContacts.Find(clip, mustBeStill: keepsPath);
        if (!keepsPath)
            MatchPace(poses, rig.Skeleton, contacts);
        var tracks = Leg.Both.Select((leg, side) => new FootTrack(clip, rig, leg, contacts[side])).ToArray();
        var targets = new FootTarget[poses.Length][];
        var drops = new float[poses.Length];
        for (var frame = 0; frame < poses.Length; frame++)
        {
            var world = rig.Skeleton.ForwardKinematics(poses[frame]);
            targets[frame] = [.. Leg.Both.Select((leg, side) => tracks[side].Next(frame, world[leg.Ankle], tracks[1 - side]))];
            drops[frame] = Leg.Both.Zip(targets[frame], (leg, target) => DropToReach(rig.Skeleton, world, leg, target)).Max();
        }

        if (!keepsPath)
            SwingLift.Apply(targets, contacts, clip, rig.Skeleton);
        drops = TemporalFilters.Envelope(drops, DropSmoothingFrames);
        for (var frame = clip.LeadInFrames > 0 ? 1 : 0; frame < poses.Length; frame++)
        {
            poses[frame] = poses[frame].Moved(-drops[frame] * clip.AwayShare(frame) * Vector3.UnitY);
            var unplanted = poses[frame].Copy();
            foreach (var (leg, target) in Leg.Both.Zip(targets[frame]))
            {
                Reach(rig.Skeleton, poses[frame], leg, target.Ankle);
                poses[frame].Rotations[leg.Toes] *= target.ToeBend;
            }

            // A foot that stayed where it landed would not end where the photo has it.
            if (clip.ReturnShare(frame) is > 0 and var share)
                poses[frame] = Poses.Blend(poses[frame], unplanted, share);
        }
    }

    /// <summary>Two-bone inverse kinematics: the knee bends to the right distance, and then the hip aims.</summary>
    public static void Reach(Skeleton skeleton, Pose pose, Leg leg, RigidTransform ankle)
    {
        var world = skeleton.ForwardKinematics(pose);
        var hip = world[leg.Hip].Position;
        var (thigh, shin) = (world[leg.Knee].Position - hip, world[leg.Ankle].Position - world[leg.Knee].Position);
        var hinge = Vector3.Transform(Vector3.UnitX, world[leg.Hip].Rotation);
        var distance = Math.Min(Vector3.Distance(hip, ankle.Position), Longest(skeleton, world, leg));

        // As the shin turns about the hinge, only its part across the hinge changes the leg's length.
        var along = Vector3.Dot(thigh, hinge) * Vector3.Dot(shin, hinge);
        var (cosine, sine) = (Vector3.Dot(thigh, shin) - along, Vector3.Dot(Vector3.Cross(thigh, shin), hinge));
        var wanted = (distance * distance - thigh.LengthSquared() - shin.LengthSquared()) / 2 - along;
        var flexion = MathF.Acos(Math.Clamp(wanted / float.Hypot(cosine, sine), -1, 1));
        var bend = Quaternion.CreateFromAxisAngle(hinge, flexion - MathF.Atan2(sine, cosine));

        var aim = Rotations.Between(thigh + Vector3.Transform(shin, bend), ankle.Position - hip);
        var (upper, lower) = (aim * world[leg.Hip].Rotation, aim * bend * world[leg.Knee].Rotation);
        pose.Rotations[leg.Hip] = Quaternion.Normalize(Quaternion.Conjugate(world[Joint.Pelvis].Rotation) * upper);
        pose.Rotations[leg.Knee] = Quaternion.Normalize(Quaternion.Conjugate(upper) * lower);
        pose.Rotations[leg.Ankle] = Quaternion.Normalize(Quaternion.Conjugate(lower) * ankle.Rotation);
    }

    /// <summary>
    /// Makes a travelling body go exactly as fast as its strides. Otherwise every planted foot would be left behind, and
    /// the walker would crouch to reach it.
    /// </summary>
    private static void MatchPace(Pose[] poses, Skeleton skeleton, bool[][] contacts)
    {
        var joints = Array.ConvertAll(poses, skeleton.ForwardKinematics);
        var (slips, counts, steps) = (new Vector3[poses.Length], new float[poses.Length], new Vector3[poses.Length]);
        for (var frame = 1; frame < poses.Length; frame++)
        {
            steps[frame] = (poses[frame].Root - poses[frame - 1].Root) with { Y = 0 };
            foreach (var leg in Leg.Both.Where((_, side) => contacts[side][frame] && contacts[side][frame - 1]))
            {
                slips[frame] += skeleton.Slip(leg, joints[frame - 1][leg.Ankle], joints[frame][leg.Ankle]);
                counts[frame]++;
            }
        }

        (slips, counts) = (TemporalFilters.Smooth(slips, PaceFrames), TemporalFilters.Smooth(counts, PaceFrames));
        steps = TemporalFilters.Smooth(steps, TravelFrames);
        var shift = Vector3.Zero;
        for (var frame = 1; frame < poses.Length; frame++)
        {
            var travelling = Easing.SmoothStep(SwayingSpeed, TravellingSpeed, steps[frame].Length() * MotionClip.FramesPerSecond);
            shift -= counts[frame] > 0 ? slips[frame] / counts[frame] * travelling : Vector3.Zero;
            poses[frame] = poses[frame].Moved(shift);
        }
    }

    /// <summary>How far the hips must sink for a planted foot to stay where it is.</summary>
    private static float DropToReach(Skeleton skeleton, RigidTransform[] world, Leg leg, FootTarget target)
    {
        var span = world[leg.Hip].Position - target.Ankle.Position;
        var reach = Longest(skeleton, world, leg);
        var highest = MathF.Sqrt(Math.Max(reach * reach - span.X * span.X - span.Z * span.Z, 0));
        return Math.Clamp(span.Y - highest, 0, DeepestDropMetres) * target.Planted;
    }

    private static float Longest(Skeleton skeleton, RigidTransform[] world, Leg leg) =>
        Math.Max(leg.LengthIn(skeleton) * LongestReach, Vector3.Distance(world[leg.Hip].Position, world[leg.Ankle].Position));
}
