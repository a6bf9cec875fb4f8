using Reenact.Body;

namespace Reenact.Motion;

/// <summary>
/// Makes a take fit to learn from: looped, above the origin, facing +Z or travelling along it, head up, feet down.
/// </summary>
internal static class TakeStaging
{
    // An avatar comes from one front photo, so its face looks best from the front.
    private const float KeptHeadMotion = 0.55f, LargestGlanceRadians = 0.26f, LargestNeckRadians = 0.8f;

    // A collar bone rises by about a third of the arm's lift, and is level when the arm is half raised.
    private const float LevelCollarRadians = 0.85f, CollarShareOfLift = 0.3f;

    private const float FistRadians = 1.9f;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    public static Loop Stage(Take take, ActionEntry action, MotionCorpus corpus)
    {
        var loop = Facing(take, action, corpus);
        loop = take.Edit switch
        {
            TakeEdit.HelloLeft => HelloEdit.Apply(loop, Arm.Left, take.Size, Facing(HelloEdit.CalmStanding, action, corpus)),
            TakeEdit.HelloRight => HelloEdit.Apply(loop, Arm.Right, take.Size, Facing(HelloEdit.CalmStanding, action, corpus)),
            TakeEdit.SquatReaching => SquatEdit.Apply(loop, take.Size, SquatEdit.Reaching),
            TakeEdit.SquatHandsAtChest => SquatEdit.Apply(loop, take.Size, SquatEdit.AtChest),
            _ => loop,
        };
        var turn = float.DegreesToRadians(take.TurnDegrees);
        loop = loop.Turned(turn);

        var centre = loop.Frames.Select(pose => pose.Root).Mean() with { Y = 0 };
        var meanHead = loop.Frames.Select(pose => Body.Place(pose)[Joint.Head].Rotation).Mean();
        var gaze = Rotations.AboutY(turn * KeptHeadMotion);
        var frames = loop.Frames.Select(pose =>
        {
            var world = Array.ConvertAll(Body.Place(pose), joint => joint.Rotation);
            var glance = (world[Joint.Head] * Quaternion.Conjugate(meanHead)).Scaled(KeptHeadMotion);
            HoldHeadUp(world, gaze * glance.Limited(LargestGlanceRadians));
            foreach (var arm in Arm.Both)
            {
                LiftCollar(world, arm);
                if (action.ClenchesFists)
                    world[arm.Fingers] = world[arm.Wrist] * Rotations.FromAxisAngle(-arm.Side * FistRadians * Vector3.UnitZ);
            }

            return Body.Grounded(Poses.FromWorld(pose.Root - centre, world), action.Leaps);
        });
        return new([.. frames], action.Travels ? loop.Velocity : Vector3.Zero);
    }

    private static Loop Facing(Take take, ActionEntry action, MotionCorpus corpus)
    {
        var loop = Loop.Close(corpus.TrainingFrames(take.Clip.Split('+'), take.Frames)).AtTempo(take.Tempo);
        var heading = action.Travels
            ? MathF.Atan2(loop.Velocity.X, loop.Velocity.Z)
            : loop.Frames.Select(Body.Place).SelectMany(
                world => new[] { world[Joint.Pelvis].Rotation, world[Joint.Spine3].Rotation })
                .Mean().Heading();
        return loop.Turned(-heading);
    }

    private static void HoldHeadUp(Quaternion[] world, Quaternion wanted)
    {
        var turn = (Quaternion.Conjugate(world[Joint.Spine3]) * wanted).Limited(LargestNeckRadians);
        world[Joint.Neck] = world[Joint.Spine3] * turn.Scaled(0.5f);
        world[Joint.Head] = world[Joint.Spine3] * turn;
    }

    /// <summary>CMU's collar bones never move, and a shoulder that does all the lifting alone folds the skin.</summary>
    private static void LiftCollar(Quaternion[] world, Arm arm)
    {
        var upperArm = Vector3.Transform(
            Vector3.UnitX * arm.Side, Quaternion.Conjugate(world[Joint.Spine3]) * world[arm.Shoulder]);
        var lift = MathF.Acos(Math.Clamp(-upperArm.Y, -1, 1));
        var rise = CollarShareOfLift * (lift - LevelCollarRadians);
        var reach = CollarShareOfLift * upperArm.Z;
        world[arm.Collar] = world[Joint.Spine3] * Rotations.FromAxisAngle(new Vector3(0, -reach, rise) * arm.Side);
    }
}
