using Reenact.Body;
using Reenact.Lab;

namespace Reenact.Motion.Tests;

/// <summary>What a viewer looks for in five seconds of each action.</summary>
internal static class ActionSigns
{
    private static readonly Skeleton Body = StandardBody.Skeleton;

    /// <returns>The signs that are missing.</returns>
    public static IEnumerable<string> Missing(string action, Pose[] poses)
    {
        var frames = Array.ConvertAll(poses, Body.ForwardKinematics);
        (string Sign, bool Seen)[] always =
        [
            ("faces the camera", Math.Abs(frames.Select(world => world[Joint.Spine3].Rotation).Mean().Heading()) < 1),
            // Within 60°: a cross turns the chest side-on for a moment, and the neck has to follow some way.
            ("head up and to the front", ActionCatalogue.Shipped.Find(action) is { MovesHead: true } or { Group: "sport" }
                || frames.All(world => Vector3.Transform(Vector3.UnitZ, world[Joint.Head].Rotation).Z > 0.5f)),
        ];
        return always.Concat(Signs(action, poses, frames)).Where(sign => !sign.Seen).Select(sign => sign.Sign);
    }

    private static (string Sign, bool Seen)[] Signs(string action, Pose[] poses, RigidTransform[][] frames)
    {
        IEnumerable<Vector3> Wrist(Arm arm) => frames.Select(world => world[arm.Wrist].Position - world[arm.Shoulder].Position);
        var travel = poses[^1].Root - poses[0].Root;
        var staysPut = ("stays on the spot", (travel with { Y = 0 }).Length() < 1);
        var atAnAngle = ("comes on at an angle", MathF.Atan2(Math.Abs(travel.X), travel.Z) is > 0.35f and < 0.52f);
        var strides = Rises(
            frames.Select(world => world[Joint.LeftAnkle].Position.Z - world[Joint.RightAnkle].Position.Z), -0.2f, 0.2f);
        var raised = Arm.Both.MaxBy(arm => Wrist(arm).Average(wrist => wrist.Y))!;
        var across = Wrist(raised).Select(wrist => wrist.X * raised.Side).ToArray();
        float[] heads = [.. frames.Select(world => world[Joint.Head].Position.Y)], hips = [.. poses.Select(pose => pose.Root.Y)];
        var (lowerHand, higherHand) = (Wrist(Arm.Left).Zip(Wrist(Arm.Right), (one, other) => Math.Min(one.Y, other.Y)).ToArray(),
            Wrist(Arm.Left).Zip(Wrist(Arm.Right), (one, other) => Math.Max(one.Y, other.Y)).ToArray());
        float[] Highest(Func<Leg, int> joint) => [.. frames.Select(world => Leg.Both.Max(leg => world[joint(leg)].Position.Y))];
        var gaps =
            Array.ConvertAll(frames, world => Vector3.Distance(world[Joint.LeftHand].Position, world[Joint.RightHand].Position));
        var speed = MotionMetrics.JointSpeed(poses);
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
            "punch" =>
            [
                staysPut,
                ("extends", Arm.Both.Sum(arm =>
                    Rises(Wrist(arm).Select(wrist => float.Hypot(wrist.X, wrist.Z)), 0.35f, 0.46f)) >= 4),
            ],
            "dance" => [staysPut, ("lively", MotionMetrics.JointSpeed(poses) > 0.5f)],
            "wave-both-arms" =>
            [
                staysPut, ("both up", lowerHand.Average() > 0.15f),
                ("swing", Rises(gaps, gaps.Average() - 0.06f, gaps.Average() + 0.06f) >= 3),
            ],
            "bow" => [staysPut, ("bends and rises", heads.Max() - heads.Min() > 0.12f && heads.Max() > 1.5f)],
            "clap" => [staysPut, ("hands meet", Rises(gaps, 0.16f, 0.24f) >= 7)],
            "cheer" => [staysPut, ("a fist up", higherHand.Average() > 0.2f), ("lively", speed > 0.15f)],
            "shrug" => [staysPut, ("hands open and fall", Rises(gaps, 0.65f, 0.85f) >= 1)],
            "scratch-head" => [staysPut, ("hand to the head", higherHand.Max() > 0.1f), ("and down", higherHand.Min() < -0.3f)],
            "point" =>
            [
                staysPut, ("arm out, level", Wrist(raised).Any(wrist => Math.Abs(wrist.X) > 0.42f)),
                ("never raised", higherHand.Max() < 0.15f),
            ],
            "present" or "talk" or "chicken-dance" =>
                [staysPut, ("hands move", speed > 0.07f), ("hands come up", higherHand.Max() > -0.2f)],
            "idle" => [staysPut, ("calm", speed < 0.12f), ("arms down", higherHand.Max() < -0.35f)],
            "macarena" => [staysPut, ("arms go round the body", higherHand.Max() - higherHand.Min() > 0.2f)],
            "indian-dance" or "knee-lift" => [staysPut, ("knees rise", Rises(Highest(leg => leg.Knee), 0.62f, 0.72f) >= 2)],
            "arm-circles" => [staysPut, ("arms go round", Rises(higherHand, -0.15f, 0.1f) >= 3)],
            "jog-in-place" =>
            [
                staysPut,
                ("steps", Rises(frames.Select(world => world[Joint.LeftAnkle].Position.Y - world[Joint.RightAnkle].Position.Y),
                    -0.05f, 0.05f) >= 5),
            ],
            "toe-touch" => [staysPut, ("down and up", heads.Min() < 1 && heads.Max() > 1.45f)],
            "side-twist" =>
            [
                staysPut,
                ("turns both ways", frames.Select(world => world[Joint.Spine3].Rotation.Heading()).ToArray() is var turns
                    && turns.Min() < -0.6f && turns.Max() > 0.6f),
            ],
            "stretch" => [staysPut, ("arms up and down", lowerHand.Max() > 0.3f && lowerHand.Min() < 0.1f)],
            "kick" => [staysPut, ("foot high", Rises(Highest(leg => leg.Ankle), 0.3f, 0.65f) >= 1)],
            "throw" or "golf-swing" =>
                [staysPut, ("hand goes over", higherHand.Max() > 0.05f), ("lively", speed > 0.35f)],
            "basketball-shot" =>
                [staysPut, ("hands up", lowerHand.Max() > 0.25f), ("springs", hips.Max() - hips.Min() > 0.08f)],
            "march" => [atAnAngle, ("knees high", Rises(Highest(leg => leg.Knee), 0.6f, 0.7f) >= 4)],
            "sneak" => [atAnAngle, ("crouched", heads.Average() < 1.48f), ("moves on", travel.Length() > 1.5f)],
            "zombie-walk" => [atAnAngle, ("arms out", lowerHand.Min() > -0.2f), ("moves on", travel.Length() > 2)],
            "walk-backwards" => [("backs away", travel.Z < -3), ("strides", strides >= 3)],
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
