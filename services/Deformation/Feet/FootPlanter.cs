using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// Foot skate cleanup: puts the avatar's own soles on the floor and keeps them from sliding, with <see cref="TwoBoneIk"/>.
/// </summary>
internal static class FootPlanter
{
    private const float DeepestDropMetres = 0.08f, DropSmoothingFrames = 1.5f;

    // Slip is averaged over about a step, and travel over long enough that a dance's to and fro cancels out.
    private const float PaceFrames = 7, TravelFrames = 20;

    // In metres a second.
    private const float SwayingSpeed = 0.4f, TravellingSpeed = 0.7f;

    /// <param name="poses">The clip, retargeted to the rig.</param>
    public static void Apply(Pose[] poses, MotionClip clip, Rig rig, Staging staging = default)
    {
        // Someone on a treadmill, or in front of a panning camera, slides in the picture. In a photo they must go on doing so.
        var keepsPath = staging is { IsCopied: true, InPhoto: true };
        var contacts = FootContacts.Find(clip, mustBeStill: keepsPath);
        if (!keepsPath)
            MatchPace(poses, rig.Skeleton, contacts);
        var locks = Leg.Both.Select((leg, side) => new FootLock(clip, rig, leg, contacts[side])).ToArray();
        var targets = new FootTarget[poses.Length][];
        var drops = new float[poses.Length];
        for (var frame = 0; frame < poses.Length; frame++)
        {
            var world = rig.Skeleton.ForwardKinematics(poses[frame]);
            targets[frame] = [.. Leg.Both.Select((leg, side) => locks[side].Next(frame, world[leg.Ankle], locks[1 - side]))];
            drops[frame] = Leg.Both.Zip(targets[frame], (leg, target) => DropToReach(rig.Skeleton, world, leg, target)).Max();
        }

        if (!keepsPath)
            SwingLift.Apply(targets, contacts, clip, rig.Skeleton);
        drops = TemporalFilters.Envelope(drops, DropSmoothingFrames);
        for (var frame = clip.LeadInFrames > 0 ? 1 : 0; frame < poses.Length; frame++)
        {
            poses[frame] = poses[frame].Moved(-drops[frame] * clip.AwayWeight(frame) * Vector3.UnitY);
            var unplanted = poses[frame].Copy();
            foreach (var (leg, target) in Leg.Both.Zip(targets[frame]))
            {
                TwoBoneIk.Solve(rig.Skeleton, poses[frame], leg, target.Ankle);
                poses[frame].Rotations[leg.Toes] *= target.ToeBend;
            }

            // A foot that stayed where it landed would not end where the photo has it.
            if (clip.ReturnWeight(frame) is > 0 and var weight)
                poses[frame] = Poses.Slerp(poses[frame], unplanted, weight);
        }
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

        slips = TemporalFilters.Gaussian(slips, PaceFrames);
        counts = TemporalFilters.Gaussian(counts, PaceFrames);
        steps = TemporalFilters.Gaussian(steps, TravelFrames);
        var shift = Vector3.Zero;
        for (var frame = 1; frame < poses.Length; frame++)
        {
            var speed = steps[frame].Length() * MotionClip.FramesPerSecond;
            var travelling = Easing.SmoothStep(SwayingSpeed, TravellingSpeed, speed);
            shift -= counts[frame] > 0 ? slips[frame] / counts[frame] * travelling : Vector3.Zero;
            poses[frame] = poses[frame].Moved(shift);
        }
    }

    /// <summary>How far the hips must sink for a planted foot to stay where it is.</summary>
    private static float DropToReach(Skeleton skeleton, RigidTransform[] world, Leg leg, FootTarget target)
    {
        var span = world[leg.Hip].Position - target.Ankle.Position;
        var reach = TwoBoneIk.LongestReach(skeleton, world, leg);
        var highest = MathF.Sqrt(Math.Max(reach * reach - span.X * span.X - span.Z * span.Z, 0));
        return Math.Clamp(span.Y - highest, 0, DeepestDropMetres) * target.Planted;
    }
}
