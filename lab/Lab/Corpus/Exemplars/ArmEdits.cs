using Reenact.Body;
using Reenact.Graphics;
using Reenact.Motion;

namespace Reenact.Lab;

/// <summary>
/// Captured claps miss on other proportions, captured shrugs have no shoulders, and raised arms come out low. These keep the
/// capture's timing and body, and mend the arms.
/// </summary>
internal static class ArmEdits
{
    private const float ShrugRadians = 0.42f, PalmsUpRadians = 1.3f, HeadTiltRadians = 0.14f, LookRadians = 0.45f;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    private static readonly ArmAim Together = new(new(0.12f, -0.75f, 0.62f), new(-0.66f, 0.45f, 0.6f));
    private static readonly ArmAim Apart = new(new(0.28f, -0.8f, 0.5f), new(-0.05f, 0.45f, 0.9f));
    private static readonly ArmAim PalmsOut = new(new(0.3f, -1, 0.05f), new(0.75f, 0.25f, 0.6f));

    public static MotionLoop Clap(MotionLoop loop) => ByHandGap(loop, (world, gap) =>
    {
        Together.Towards(Apart, gap).ApplyTo(world);
        var fingers = Vector3.Normalize(Vector3.Lerp(new(-0.12f, 0.6f, 0.8f), new(0.1f, 0.55f, 0.8f), gap));
        SetHands(world, Rotations.FromAxes(fingers, Vector3.Normalize(Vector3.UnitX - fingers * fingers.X)));
    });

    public static MotionLoop Shrug(MotionLoop loop) => ByHandGap(loop, (world, gap) =>
    {
        var amount = Easing.SmoothStep(0.05f, 0.9f, gap);
        ArmAim.Hanging.Towards(PalmsOut, amount).ApplyTo(world);
        SetHands(world, world[Arm.Left.Elbow] * Quaternion.CreateFromAxisAngle(Vector3.UnitX, -PalmsUpRadians * (0.4f + amount)));
        foreach (var arm in Arm.Both)
            world[arm.Collar] =
                world[Joint.Spine3] * Rotations.FromAxisAngle(Vector3.UnitZ * arm.Side * (ShrugRadians * amount - 0.15f));
        world[Joint.Head] *= Rotations.FromAxisAngle(Vector3.UnitZ * HeadTiltRadians * amount);
    });

    /// <summary>
    /// The corpus points up and ahead, which with a flat hand looks like a salute. This brings the right arm down to point level
    /// and to the side, and has the head look there.
    /// </summary>
    /// <param name="sideways">1 for straight to the side; less brings the arm round to the front.</param>
    public static MotionLoop Point(MotionLoop gesture, float sideways)
    {
        var heights = Array.ConvertAll(gesture.Frames, pose => Body.ForwardKinematics(pose)[Joint.RightWrist].Position.Y);
        var (low, high) = (heights.Min(), heights.Max());
        var aimed = new ArmAim(new(1, 0.05f, 0.5f - 0.3f * sideways), new(1, 0.3f, 0.62f - 0.3f * sideways));
        var amounts = TemporalFilters.Gaussian(
            Array.ConvertAll(heights, height => Easing.SmoothStep(low, float.Lerp(low, high, 0.85f), height)), 2);
        return Edit(gesture, (world, frame) =>
        {
            var (amount, posed) = (amounts[frame], world.ToArray());
            // The elbow bends on the way, so that the hand is thrust out and not swung up.
            ArmAim.Hanging.Towards(aimed, amount).Towards(Together, amount * (1 - amount) * 2).ApplyTo(posed);
            foreach (var joint in (int[])[Arm.Right.Shoulder, Arm.Right.Elbow, Arm.Right.Wrist, Arm.Right.Fingers])
                world[joint] = posed[joint];
            world[Joint.Head] = Rotations.AboutY(-LookRadians * amount);
            world[Joint.Neck] = Quaternion.Slerp(world[Joint.Spine3], world[Joint.Head], 0.5f);
        });
    }

    public static MotionLoop Lower(MotionLoop loop) => Edit(loop, (world, _) =>
    {
        ArmAim.Hanging.ApplyTo(world);
        foreach (var joint in Arm.Both.SelectMany(arm => new[] { arm.Shoulder, arm.Elbow, arm.Wrist, arm.Fingers }))
            world[joint] = world[Joint.Spine3].Scaled(0.6f) * world[joint];
    });

    /// <summary>Lifts arms that are already up further towards the vertical.</summary>
    public static MotionLoop Raise(MotionLoop loop, float share) => Edit(loop, (world, _) =>
    {
        foreach (var arm in Arm.Both)
        {
            var along = Vector3.Transform(Vector3.UnitX * arm.Side, world[arm.Shoulder]);
            var amount = share * Easing.SmoothStep(-0.8f, 0.3f, along.Y);
            var lift = Rotations.Between(along, new(0.35f * arm.Side, 1, 0.15f)).Scaled(amount);
            var forearm = Vector3.Transform(Vector3.UnitX * arm.Side, lift * world[arm.Elbow]);
            var straighten = Rotations.Between(forearm, new(0.25f * arm.Side, 1, 0.1f)).Scaled(amount);
            world[arm.Shoulder] = lift * world[arm.Shoulder];
            foreach (var joint in (int[])[arm.Elbow, arm.Wrist, arm.Fingers])
                world[joint] = straighten * lift * world[joint];
        }
    });

    /// <param name="pose">Is given how far apart the captured hands are, from 0 to 1.</param>
    private static MotionLoop ByHandGap(MotionLoop loop, Action<Quaternion[], float> pose)
    {
        var gaps = loop.Frames.Select(Body.ForwardKinematics)
            .Select(world => Vector3.Distance(world[Joint.LeftHand].Position, world[Joint.RightHand].Position)).ToArray();
        var (least, most) = (gaps.Min(), gaps.Max());
        return Edit(loop, (world, frame) => pose(world, (gaps[frame] - least) / (most - least)));
    }

    private static MotionLoop Edit(MotionLoop loop, Action<Quaternion[], int> change) => loop with
    {
        Frames = [.. loop.Frames.Select((pose, frame) =>
        {
            var world = Array.ConvertAll(Body.ForwardKinematics(pose), joint => joint.Rotation);
            change(world, frame);
            return Poses.FromWorld(pose.Root, world);
        })],
    };

    /// <summary>The forearms take half of the twist, so that the skin winds evenly.</summary>
    private static void SetHands(Quaternion[] world, Quaternion left)
    {
        var twist = (Quaternion.Conjugate(world[Arm.Left.Elbow]) * left).TwistAbout(Vector3.UnitX);
        world[Arm.Left.Elbow] *= Quaternion.CreateFromAxisAngle(Vector3.UnitX, twist / 2);
        world[Arm.Left.Wrist] = world[Arm.Left.Fingers] = left;
        foreach (var joint in (int[])[Arm.Left.Elbow, Arm.Left.Wrist, Arm.Left.Fingers])
            world[Joint.Opposites[joint]] = world[joint].Mirrored();
    }
}
