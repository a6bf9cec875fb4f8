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

    // A frame of the first performance is matched with half a frame to two frames of the second.
    private const int MostHalfFrames = 4;
    private const float WarpSmoothingFrames = 5;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    private static readonly (int Joint, float Share)[] Trunk =
        [(Joint.Spine1, 0.45f), (Joint.Spine2, 0.8f), (Joint.Spine3, 1), (Joint.Neck, 1), (Joint.Head, 1)];

    /// <summary>One performance's trunk, head and arms on another's hips and legs.</summary>
    public static UnplacedFrame[] Splice(UnplacedFrame[] upper, UnplacedFrame[] lower)
    {
        var tops = Array.ConvertAll(upper, step => Body.ForwardKinematics(step.Pose));
        var facing = Rotations.AboutY(-tops.Select(world => world[Joint.Pelvis].Rotation).Mean().Heading());
        var busy = Arm.Both.Where(arm =>
            tops.Any(world => world[arm.Shoulder].Position.Y - world[arm.Wrist].Position.Y < HangingMetres)).ToList();
        var arms = (busy.Count == 0 ? Arm.Both : busy)
            .SelectMany(arm => new[] { arm.Collar, arm.Shoulder, arm.Elbow, arm.Wrist, arm.Fingers }).ToList();
        return [.. lower.Select((step, frame) =>
        {
            var world = Array.ConvertAll(Body.ForwardKinematics(step.Pose), joint => joint.Rotation);
            var heading = Rotations.AboutY(world[Joint.Pelvis].Heading());
            var carried = heading * (Quaternion.Conjugate(heading) * world[Joint.Spine3]).Scaled(KeptLean) * facing;
            var pose = step.Pose.Copy();
            foreach (var (joint, share) in Trunk)
            {
                world[joint] = Quaternion.Slerp(world[joint], carried * tops[frame][joint].Rotation, share);
                pose.Rotations[joint] = Quaternion.Normalize(Quaternion.Conjugate(world[Joint.Parents[joint]]) * world[joint]);
            }

            arms.ForEach(joint => pose.Rotations[joint] = upper[frame].Pose.Rotations[joint]);
            return step with { Pose = pose };
        })];
    }

    /// <summary>
    /// A performance between two others. They are first brought into step, or their movements would cancel out.
    /// </summary>
    public static UnplacedFrame[] Blend(UnplacedFrame[] one, UnplacedFrame[] other, float weight)
    {
        var matches = TemporalFilters.Smooth(Align(one, other), WarpSmoothingFrames);
        var (blended, frame) = (new List<UnplacedFrame>(), WarpSmoothingFrames);
        while (frame < one.Length - 1 - WarpSmoothingFrames)
        {
            var rate = matches[(int)frame + 1] - matches[(int)frame];
            var advance = 1 / float.Lerp(1, rate, weight);
            var (first, second) = (one.At(frame), other.At(matches[(int)frame] + rate * (frame % 1)));
            var pose = Poses.Blend(first.Pose, second.Pose, weight);
            var lowest = float.Lerp(Body.Lowest(first.Pose), Body.Lowest(second.Pose), weight);
            blended.Add(new(
                pose.Moved((lowest - Body.Lowest(pose)) * Vector3.UnitY),
                Vector3.Lerp(first.Velocity, second.Velocity * rate, weight) * advance));
            frame += advance;
        }

        return [.. blended];
    }

    /// <summary>
    /// For each frame of one performance, the frame of the other that moves most like it, by dynamic time warping.
    /// </summary>
    private static float[] Align(UnplacedFrame[] one, UnplacedFrame[] other)
    {
        var (ours, theirs) = (Movement(one), Movement(other));
        var (costs, advances) = (new float[2 * theirs.Length], new byte[ours.Length, 2 * theirs.Length]);
        for (var frame = 0; frame < ours.Length; frame++)
        {
            for (var half = costs.Length - 1; half >= 0; half--)
            {
                var least = float.PositiveInfinity;
                for (var advance = 1; advance <= Math.Min(MostHalfFrames, half); advance++)
                {
                    // Where nothing tells, both keep their own pace.
                    var cost = costs[half - advance] + 0.1f * Math.Abs(MathF.Log2(advance / 2f));
                    if (cost < least)
                        (least, advances[frame, half]) = (cost, (byte)advance);
                }

                costs[half] = least - TensorPrimitives.Dot(ours[frame], theirs[half / 2]);
            }
        }

        var matches = new float[ours.Length];
        var matched = TensorPrimitives.IndexOfMin(costs);
        for (var frame = ours.Length - 1; frame >= 0; frame--)
        {
            matches[frame] = matched / 2f;
            matched -= advances[frame, matched];
        }

        return matches;
    }

    /// <summary>Each frame's shape less the mean one, at a mean length of 1.</summary>
    private static float[][] Movement(UnplacedFrame[] steps)
    {
        var shapes = Array.ConvertAll(steps, UnplacedFrames.Shape);
        var mean = Enumerable.Range(0, shapes[0].Length).Select(at => shapes.Average(shape => shape[at])).ToArray();
        Array.ForEach(shapes, shape => TensorPrimitives.Subtract(shape, mean, shape));
        var size = shapes.Average(shape => TensorPrimitives.Norm(shape)) + 1e-6f;
        Array.ForEach(shapes, shape => TensorPrimitives.Divide(shape, size, shape));
        return shapes;
    }
}
