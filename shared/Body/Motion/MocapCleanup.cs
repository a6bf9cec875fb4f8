namespace Reenact.Body;

/// <summary>Corrects what capture systems commonly get wrong, in poses on the standard body.</summary>
internal static class MocapCleanup
{
    // An ankle this near its lowest height belongs to a foot that stands flat.
    private const float FlatFootMetres = 0.015f;

    // A collar bone rises by about a third of the arm's lift, and is level when the arm is half raised.
    private const float LevelCollarRadians = 0.85f, CollarShareOfLift = 0.3f;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    /// <summary>Calibrates a foot from its own standing frames, since each mocap subject's markers sit differently.</summary>
    /// <returns>The rotation in ankle space that lays the sole flat, and the height of the floor under this foot.</returns>
    public static (Quaternion Turn, float Floor) Stance(IEnumerable<Pose> poses, Leg leg)
    {
        var ankles = poses.Select(pose => Body.ForwardKinematics(pose)[leg.Ankle]).OrderBy(ankle => ankle.Position.Y).ToArray();
        var low = ankles[ankles.Length / 10].Position.Y;
        var standing = ankles.TakeWhile(ankle => ankle.Position.Y <= low + FlatFootMetres).ToArray();
        var up = standing.Select(ankle => Vector3.Transform(Vector3.UnitY, Quaternion.Conjugate(ankle.Rotation))).Mean();
        return (Rotations.Between(Vector3.UnitY, up), standing[standing.Length / 2].Position.Y - Body.Rest[leg.Ankle].Y);
    }

    /// <summary>Many rigs' collar bones never move, and a shoulder that does all the lifting alone folds the skin.</summary>
    /// <param name="world">A pose's rotations in world space.</param>
    public static void LiftCollar(Quaternion[] world, Arm arm)
    {
        var upperArm =
            Vector3.Transform(Vector3.UnitX * arm.Side, Quaternion.Conjugate(world[Joint.Spine3]) * world[arm.Shoulder]);
        var lift = MathF.Acos(Math.Clamp(-upperArm.Y, -1, 1));
        var elevation = CollarShareOfLift * (lift - LevelCollarRadians);
        var protraction = CollarShareOfLift * upperArm.Z;
        world[arm.Collar] = world[Joint.Spine3] * Rotations.FromAxisAngle(new Vector3(0, -protraction, elevation) * arm.Side);
    }
}
