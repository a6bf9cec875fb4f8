using Reenact.Body;
using Reenact.Motion;

namespace Reenact.Lab;

/// <summary>
/// Makes an exemplar fit to learn from: looped, above the origin, facing +Z or travelling along it, head up, feet down.
/// </summary>
internal static class ExemplarStaging
{
    // An avatar comes from one front photo, so its face looks best from the front.
    private const float KeptHeadMotion = 0.55f, LargestGlanceRadians = 0.26f, LargestNeckRadians = 0.8f;

    private const float FistRadians = 1.9f;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    public static MotionLoop Stage(Exemplar exemplar, ActionEntry action, MotionCorpus corpus)
    {
        MotionLoop Calm() => Facing(HelloEdit.CalmStanding, action with { HasStart = false }, corpus);
        var loop = Facing(exemplar, action, corpus);
        loop = exemplar.Edit switch
        {
            ExemplarEdit.HelloLeft => HelloEdit.Apply(loop, Arm.Left, exemplar.Size, Calm()),
            ExemplarEdit.HelloRight => HelloEdit.Apply(loop, Arm.Right, exemplar.Size, Calm()),
            ExemplarEdit.SquatReaching => SquatEdit.Apply(loop, exemplar.Size, SquatEdit.Reaching),
            ExemplarEdit.SquatHandsAtChest => SquatEdit.Apply(loop, exemplar.Size, SquatEdit.AtChest),
            ExemplarEdit.Clap => ArmEdits.Clap(loop),
            ExemplarEdit.Raised => ArmEdits.Raise(loop, exemplar.Size),
            ExemplarEdit.ArmsDown => ArmEdits.Lower(loop),
            ExemplarEdit.Point => ArmEdits.Point(loop, exemplar.Size),
            _ => loop,
        };
        var turn = float.DegreesToRadians(exemplar.TurnDegrees);
        loop = loop.Turned(turn);

        var centre = loop.Frames.Select(pose => pose.Root).Mean() with { Y = 0 };
        var meanHead = loop.Frames.Select(pose => Body.ForwardKinematics(pose)[Joint.Head].Rotation).Mean();
        var gaze = Rotations.AboutY(turn * KeptHeadMotion);
        var frames = loop.Frames.Select(pose =>
        {
            var world = Array.ConvertAll(Body.ForwardKinematics(pose), joint => joint.Rotation);
            var glance = (world[Joint.Head] * Quaternion.Conjugate(meanHead)).Scaled(KeptHeadMotion);
            if (!action.MovesHead)
                HoldHeadUp(world, gaze * glance.Limited(LargestGlanceRadians));
            foreach (var arm in Arm.Both)
            {
                MocapCleanup.LiftCollar(world, arm);
                if (action.ClenchesFists)
                    world[arm.Fingers] = world[arm.Wrist] * Rotations.FromAxisAngle(-arm.Side * FistRadians * Vector3.UnitZ);
            }

            return Body.Grounded(Poses.FromWorld(pose.Root - centre, world), action.Leaps);
        });
        loop = new([.. frames], action.Travels ? loop.Velocity : Vector3.Zero);
        // It moves the collar bones and the head itself, so it comes last.
        return exemplar.Edit == ExemplarEdit.Shrug ? ArmEdits.Shrug(loop) : loop;
    }

    private static MotionLoop Facing(Exemplar exemplar, ActionEntry action, MotionCorpus corpus)
    {
        var captured = corpus.TrainingFrames(exemplar.Clip, exemplar.Frames);
        var loop = (action.HasStart ? MotionLoop.Repeat(captured) : MotionLoop.Close(captured)).AtTempo(exemplar.Tempo);
        var heading = loop.Frames.Select(Body.ForwardKinematics)
            .SelectMany(world => new[] { world[Joint.Pelvis].Rotation, world[Joint.Spine3].Rotation }).Mean().Heading();
        if (action.Travels)
        {
            var course = MathF.Atan2(loop.Velocity.X, loop.Velocity.Z);
            // Someone who backs away still faces the camera.
            heading = MathF.Cos(course - heading) < 0 ? course + MathF.PI : course;
        }

        return loop.Turned(-heading);
    }

    private static void HoldHeadUp(Quaternion[] world, Quaternion wanted)
    {
        var turn = (Quaternion.Conjugate(world[Joint.Spine3]) * wanted).Limited(LargestNeckRadians);
        world[Joint.Neck] = world[Joint.Spine3] * turn.Scaled(0.5f);
        world[Joint.Head] = world[Joint.Spine3] * turn;
    }
}
