using Reenact.Body;

namespace Reenact.Motion.Tests;

/// <summary>The kinds of pose that people are photographed in.</summary>
internal static class StartingPoses
{
    public static Pose Standing => With((Joint.LeftShoulder, new(0, 0, -1.3f)));

    public static IReadOnlyDictionary<string, Pose> ByName => new Dictionary<string, Pose>
    {
        ["standing"] = Standing,
        ["arms out"] = With(),
        ["side-on"] = Standing.Turned(1.6f),
        ["back to the camera"] = Standing.Turned(MathF.PI),
        ["seated"] = With(
            (Joint.LeftShoulder, new(0, 0, -1.3f)), (Joint.LeftHip, new(-1.5f, 0, 0)), (Joint.LeftKnee, new(1.5f, 0, 0))),
        ["leaping"] = With(
            (Joint.LeftShoulder, new(0, 0, 1)), (Joint.LeftHip, new(0, 0, 0.7f)), (Joint.LeftKnee, new(1.2f, 0, 0))),
    };

    /// <summary>The T-pose with some joints on the left turned, and the right side to match.</summary>
    private static Pose With(params (int Joint, Vector3 Turn)[] left)
    {
        var pose = Pose.TPose(Vector3.Zero);
        foreach (var (joint, turn) in left)
        {
            pose.Rotations[joint] = Rotations.FromAxisAngle(turn);
            pose.Rotations[Joint.Opposites[joint]] = pose.Rotations[joint].Mirrored();
        }

        return StandardBody.Skeleton.Grounded(pose);
    }
}
