using Reenact.Body;

namespace Reenact.Lab;

/// <summary>Metrics that reveal over-smoothing, jitter and foot skating.</summary>
internal static class MotionMetrics
{
    private const float PlantedBelowMetres = 0.05f, SlideMetresPerFrame = 0.025f, HoveringMetres = 0.02f;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    /// <summary>
    /// The mean speed of the standard body's joints in metres a second, without the pelvis's travel along the floor.
    /// </summary>
    public static float JointSpeed(IReadOnlyList<Pose> frames) => MeanDerivative(frames, order: 1);

    /// <summary>The same for the third derivative, in metres a second cubed.</summary>
    public static float Jerk(IReadOnlyList<Pose> frames) => MeanDerivative(frames, order: 3);

    /// <summary>
    /// The share of frames in which even the stiller of the standard body's feet that are down slides along the floor.
    /// </summary>
    public static float SlidingShare(IReadOnlyList<Pose> frames)
    {
        var joints = frames.Select(Body.ForwardKinematics).ToArray();
        return joints.Zip(joints.Skip(1), (before, after) => Leg.Both
                .Where(leg => Math.Max(Body.SoleHeight(leg, before[leg.Ankle]), Body.SoleHeight(leg, after[leg.Ankle]))
                    < PlantedBelowMetres)
                .Select(leg => Body.Slip(leg, before[leg.Ankle], after[leg.Ankle]).Length())
                .DefaultIfEmpty().Min())
            .Select(slip => slip > SlideMetresPerFrame ? 1f : 0).DefaultIfEmpty().Average();
    }

    /// <summary>A stricter metric: the share of frames in which the ball of either foot is near the floor and slides.</summary>
    public static float SkatingShare(MotionClip clip)
    {
        var joints = Array.ConvertAll(clip.Frames, clip.Skeleton.ForwardKinematics);
        return joints.Zip(joints.Skip(1), (before, after) => Leg.Both.Any(leg =>
        {
            var (from, to) = (before[leg.Toes].Position, after[leg.Toes].Position);
            return Math.Max(from.Y, to.Y) < PlantedBelowMetres && ((to - from) with { Y = 0 }).Length() > SlideMetresPerFrame;
        }) ? 1f : 0).DefaultIfEmpty().Average();
    }

    /// <summary>How far under the floor a sole ever gets, in metres.</summary>
    public static float FloorPenetration(MotionClip clip) => Math.Max(-clip.Frames.Min(clip.Skeleton.Clearance), 0);

    /// <summary>The share of frames with both soles off the floor.</summary>
    public static float AirborneShare(MotionClip clip) =>
        clip.Frames.Average(pose => clip.Skeleton.Clearance(pose) > HoveringMetres ? 1f : 0);

    /// <summary>A clip's poses at the standard body's size.</summary>
    public static Pose[] AtStandardSize(MotionClip clip)
    {
        var scale = Leg.Both[0].LengthIn(Body) / Leg.Both[0].LengthIn(clip.Skeleton);
        return Array.ConvertAll(clip.Frames, pose => pose with { Root = pose.Root * scale });
    }

    private static float MeanDerivative(IReadOnlyList<Pose> frames, int order)
    {
        var values = frames.Select(pose => Body.ForwardKinematics(pose with { Root = pose.Root * Vector3.UnitY }))
            .Select(world => Array.ConvertAll(world, joint => joint.Position)).ToList();
        for (var round = 0; round < order; round++)
            values = [.. values.Zip(values.Skip(1), (before, after) => after.Zip(before, Vector3.Subtract).ToArray())];
        return MathF.Pow(MotionClip.FramesPerSecond, order) *
            values.Select(joints => joints.Average(joint => joint.Length())).DefaultIfEmpty().Average();
    }
}
