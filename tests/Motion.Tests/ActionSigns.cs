using Reenact.Body;

namespace Reenact.Motion.Tests;

/// <summary>What a viewer looks for in five seconds of each action.</summary>
internal static class ActionSigns
{
    private static readonly Skeleton Body = StandardBody.Skeleton;

    /// <returns>The signs that are missing.</returns>
    public static IEnumerable<string> Missing(string action, Pose[] poses)
    {
        var frames = Array.ConvertAll(poses, Body.Place);
        (string Sign, bool Seen)[] always =
        [
            ("faces the camera", Math.Abs(frames.Select(world => world[Joint.Spine3].Rotation).Mean().Heading()) < 0.9f),
            // Within 60°: a cross turns the chest side-on for a moment, and the neck has to follow some way.
            ("head up and to the front", frames.All(
                world => Vector3.Transform(Vector3.UnitZ, world[Joint.Head].Rotation).Z > 0.5f)),
        ];
        return always.Concat(Signs(action, poses, frames)).Where(sign => !sign.Seen).Select(sign => sign.Sign);
    }

    private static (string Sign, bool Seen)[] Signs(string action, Pose[] poses, Placement[][] frames)
    {
        IEnumerable<Vector3> Wrist(Arm arm) => frames.Select(world => world[arm.Wrist].Position - world[arm.Shoulder].Position);
        var travel = poses[^1].Root - poses[0].Root;
        var staysPut = ("stays on the spot", (travel with { Y = 0 }).Length() < 1);
        var atAnAngle = ("comes on at an angle", MathF.Atan2(Math.Abs(travel.X), travel.Z) is > 0.35f and < 0.52f);
        var strides = Rises(
            frames.Select(world => world[Joint.LeftAnkle].Position.Z - world[Joint.RightAnkle].Position.Z), -0.2f, 0.2f);
        var raised = Arm.Both.MaxBy(arm => Wrist(arm).Average(wrist => wrist.Y))!;
        var across = Wrist(raised).Select(wrist => wrist.X * raised.Side).ToArray();
        return action switch
        {
            "wave" =>
            [
                staysPut, ("hand stays up", Wrist(raised).All(wrist => wrist.Y > 0)), ("clear of the face", across.Min() > 0.05f),
                ("swings", Rises(across, across.Average() - 0.035f, across.Average() + 0.035f) >= 5),
                ("other hand down", Wrist(Arm.Both.Single(arm => arm != raised)).All(wrist => wrist.Y < -0.4f)),
            ],
            "walk" => [atAnAngle, ("strides", strides >= 3), ("walking pace", travel.Length() is > 4 and < 9.5f)],
            "run" => [atAnAngle, ("strides", strides >= 5), ("running pace", travel.Length() > 11)],
            "jump" => [staysPut, ("leaves the floor", Rises(poses.Select(Body.Clearance), 0.01f, 0.14f) >= 2)],
            "jumping-jacks" =>
            [
                staysPut, ("hands rise", Arm.Both.All(arm => Rises(Wrist(arm).Select(wrist => wrist.Y), -0.3f, 0.22f) >= 3)),
                ("legs part", Rises(frames.Select(world =>
                    world[Joint.LeftAnkle].Position.X - world[Joint.RightAnkle].Position.X), 0.35f, 0.5f) >= 3),
            ],
            "squat" =>
            [
                staysPut, ("hips drop", poses.Min(pose => pose.Root.Y) < 0.62f),
                ("again", Rises(poses.Select(pose => pose.Root.Y), 0.65f, 0.88f) +
                    Rises(poses.Select(pose => -pose.Root.Y), -0.88f, -0.65f) >= 3),
            ],
            "punch" => [staysPut, ("extends",
                Arm.Both.Sum(arm => Rises(Wrist(arm).Select(wrist => float.Hypot(wrist.X, wrist.Z)), 0.35f, 0.46f)) >= 4)],
            "dance" => [staysPut, ("lively", MotionMeasures.JointSpeed(poses) > 0.5f)],
            _ => [($"signs of {action} are listed here", false)],
        };
    }

    /// <summary>How often a curve goes from below one level to above another.</summary>
    private static int Rises(IEnumerable<float> values, float low, float high)
    {
        var (count, wasLow) = (0, false);
        foreach (var value in values)
        {
            count += wasLow && value > high ? 1 : 0;
            wasLow = value < low || (wasLow && value <= high);
        }

        return count;
    }
}
