using Reenact.Body;

namespace Reenact.Motion;

/// <summary>Figures that tell crisp motion from slow mush and skating, on the standard body.</summary>
internal static class MotionMeasures
{
    private const float PlantedBelowMetres = 0.05f, SlideMetresPerFrame = 0.025f;

    /// <summary>The mean speed of the joints in metres a second, without the pelvis's travel along the floor.</summary>
    public static float JointSpeed(IReadOnlyList<Pose> frames)
    {
        var joints = frames.Select(pose => StandardBody.Skeleton.Place(pose with { Root = pose.Root * Vector3.UnitY })).ToArray();
        return MotionClip.FramesPerSecond * joints
            .Zip(joints.Skip(1), (before, after) =>
                before.Zip(after, (a, b) => Vector3.Distance(a.Position, b.Position)).Average())
            .DefaultIfEmpty().Average();
    }

    /// <summary>The share of frames in which even the stiller of the feet that are down slides along the floor.</summary>
    public static float SlidingShare(IReadOnlyList<Pose> frames)
    {
        var body = StandardBody.Skeleton;
        var joints = frames.Select(body.Place).ToArray();
        return joints.Zip(joints.Skip(1), (before, after) => Leg.Both
                .Where(leg => Math.Max(body.SoleHeight(leg, before[leg.Ankle]),
                    body.SoleHeight(leg, after[leg.Ankle])) < PlantedBelowMetres)
                .Select(leg => body.Slip(leg, before[leg.Ankle], after[leg.Ankle]).Length())
                .DefaultIfEmpty().Min())
            .Select(slip => slip > SlideMetresPerFrame ? 1f : 0).DefaultIfEmpty().Average();
    }
}
