using System.Numerics.Tensors;
using Reenact.Body;

namespace Reenact.Motion;

/// <summary>Makes one performance of two.</summary>
internal static class Mixing
{
    /// <summary>How much of the first performance <see cref="Blend"/> uses. It needs three times as much of the second.</summary>
    public const int BlendFrames = 210;

    // The upper body goes with most of the lean that the legs' own action has, or a runner would stand bolt upright.
    private const float KeptLean = 0.75f;

    // An arm whose wrist stays this far under the shoulder has no part in a gesture, and is left to swing with the legs.
    private const float HangingMetres = 0.4f;

    private const float WarpSmoothingFrames = 5;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    private static readonly (int Joint, float Share)[] Trunk =
        [(Joint.Spine1, 0.45f), (Joint.Spine2, 0.8f), (Joint.Spine3, 1), (Joint.Neck, 1), (Joint.Head, 1)];

    /// <summary>One performance's trunk, head and arms on another's hips and legs.</summary>
    public static UnplacedFrame[] Splice(UnplacedFrame[] upper, UnplacedFrame[] lower)
    {
        var tops = Array.ConvertAll(upper, unplaced => Body.ForwardKinematics(unplaced.Pose));
        var facing = Rotations.AboutY(-tops.Select(world => world[Joint.Pelvis].Rotation).Mean().Heading());
        var busy = Arm.Both.Where(arm =>
            tops.Any(world => world[arm.Shoulder].Position.Y - world[arm.Wrist].Position.Y < HangingMetres)).ToList();
        var arms = (busy.Count == 0 ? Arm.Both : busy)
            .SelectMany(arm => new[] { arm.Collar, arm.Shoulder, arm.Elbow, arm.Wrist, arm.Fingers }).ToList();
        return [.. lower.Select((unplaced, frame) =>
        {
            var world = Array.ConvertAll(Body.ForwardKinematics(unplaced.Pose), joint => joint.Rotation);
            var heading = Rotations.AboutY(world[Joint.Pelvis].Heading());
            var carried = heading * (Quaternion.Conjugate(heading) * world[Joint.Spine3]).Scaled(KeptLean) * facing;
            var pose = unplaced.Pose.Copy();
            foreach (var (joint, share) in Trunk)
            {
                world[joint] = Quaternion.Slerp(world[joint], carried * tops[frame][joint].Rotation, share);
                pose.Rotations[joint] = Quaternion.Normalize(Quaternion.Conjugate(world[Joint.Parents[joint]]) * world[joint]);
            }

            arms.ForEach(joint => pose.Rotations[joint] = upper[frame].Pose.Rotations[joint]);
            return unplaced with { Pose = pose };
        })];
    }

    /// <summary>
    /// A performance between two others. They are first aligned by dynamic time warping, or their movements would cancel out.
    /// </summary>
    public static UnplacedFrame[] Blend(UnplacedFrame[] one, UnplacedFrame[] other, float weight)
    {
        var warp = DynamicTimeWarping.Align(NormalisedJoints(one), NormalisedJoints(other));
        var matches = TemporalFilters.Gaussian(warp, WarpSmoothingFrames);
        var (blended, frame) = (new List<UnplacedFrame>(), WarpSmoothingFrames);
        while (frame < one.Length - 1 - WarpSmoothingFrames)
        {
            var rate = matches[(int)frame + 1] - matches[(int)frame];
            var advance = 1 / float.Lerp(1, rate, weight);
            var (first, second) = (one.At(frame), other.At(matches[(int)frame] + rate * (frame % 1)));
            var pose = Poses.Slerp(first.Pose, second.Pose, weight);
            var lowest = float.Lerp(Body.Lowest(first.Pose), Body.Lowest(second.Pose), weight);
            blended.Add(new(
                pose.Moved((lowest - Body.Lowest(pose)) * Vector3.UnitY),
                Vector3.Lerp(first.Velocity, second.Velocity * rate, weight) * advance));
            frame += advance;
        }

        return [.. blended];
    }

    /// <summary>Each frame's joint positions minus their mean over time, scaled to a mean norm of 1.</summary>
    private static float[][] NormalisedJoints(UnplacedFrame[] motion)
    {
        var joints = Array.ConvertAll(motion, UnplacedFrames.JointPositions);
        var mean = Enumerable.Range(0, joints[0].Length).Select(at => joints.Average(positions => positions[at])).ToArray();
        Array.ForEach(joints, positions => TensorPrimitives.Subtract(positions, mean, positions));
        var size = joints.Average(positions => TensorPrimitives.Norm(positions)) + 1e-6f;
        Array.ForEach(joints, positions => TensorPrimitives.Divide(positions, size, positions));
        return joints;
    }
}
