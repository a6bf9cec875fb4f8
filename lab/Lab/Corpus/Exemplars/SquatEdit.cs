using Reenact.Body;
using Reenact.Graphics;
using Reenact.Motion;

namespace Reenact.Lab;

/// <summary>
/// The corpus's squats go down to the heels, further than skin and skirts can follow, with the arms hanging. This keeps the
/// captured legs and back at part of their depth, evens out left and right, and raises the arms as the hips sink.
/// </summary>
internal static class SquatEdit
{
    // The actors never quite stand up between bends, so the top is moved this far towards straight.
    private const float Straightening = 0.45f;
    private const float ArmsUpAtDepth = 0.85f;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    public static ArmAim Reaching { get; } = new(new(0.15f, -0.2f, 1), new(-0.02f, 0.05f, 1));

    public static ArmAim AtChest { get; } = new(new(0.2f, -0.7f, 0.7f), new(-0.42f, 0.5f, 0.75f));

    /// <param name="size">Scales the bend about the most upright pose.</param>
    /// <param name="lowest">The arms at the bottom of the squat.</param>
    public static MotionLoop Apply(MotionLoop bend, float size, ArmAim lowest)
    {
        var even = Array.ConvertAll(bend.Frames, pose => Poses.Slerp(pose, pose.Mirrored(), 0.5f));
        var upright = even.MaxBy(pose => pose.Root.Y)!;
        var bottom = even.Min(pose => pose.Root.Y);
        var frames = even.Select(captured =>
        {
            var depth = Easing.SmoothStep(upright.Root.Y, float.Lerp(upright.Root.Y, bottom, ArmsUpAtDepth), captured.Root.Y);
            var pose = Poses.Slerp(Poses.Slerp(upright, captured, size), Pose.TPose(captured.Root), Straightening * (1 - depth));
            var world = Array.ConvertAll(Body.ForwardKinematics(pose), joint => joint.Rotation);
            ArmAim.Hanging.Towards(lowest, depth).ApplyTo(world);
            return Poses.FromWorld(pose.Root - Body.BetweenFeet(pose), world);
        });
        return bend with { Frames = [.. frames] };
    }
}
