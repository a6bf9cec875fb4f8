using Reenact.Contracts;

namespace Reenact.Body;

/// <summary>
/// Retargets any humanoid BVH to the standard body: upright, on the floor, above the origin, at our frame rate.
/// </summary>
internal static class BvhRetargeter
{
    // A clip that faces within this of the camera was staged so, and is left alone.
    private const float StagedRadians = 1;

    // The first frame is the exporter's reference pose if the jump from it is longer than this many leg lengths, and than this
    // many times the next jump.
    private const float ReferenceJumpLegs = 0.3f, ReferenceJumpRatio = 4;

    // A standing sole's tilt is corrected between these angles. Less is flat already, and more is meant as tiptoe.
    private const float FlatRadians = 0.07f, TiptoeRadians = 0.6f;
    private const float StillCollarRadians = 0.01f, FloorDoubtLegs = 0.3f;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    /// <summary>How long a file plays, without a reference pose. It refuses one that is no person.</summary>
    public static double Seconds(BvhFile file, string name) => Duration(Examine(file, name).File);

    /// <param name="name">What errors call the file.</param>
    /// <param name="mostSeconds">The rest is left out.</param>
    public static MotionClip Retarget(BvhFile file, string name, double mostSeconds)
    {
        (file, var rig, var body) = Examine(file, name);
        var map = new BoneMap(rig, body);
        var legLength = LegLength(rig, body);
        var upright = Rotations.Between(UpAxis(rig, map, legLength), Vector3.UnitY);
        var pelvisAboveHips = Body.Rest[Joint.Pelvis] - Body.Rest[Joint.LeftHip] with { X = 0 };
        bool IsCollarStill(Arm arm) => rig.Samples
            .Select(world => Quaternion.Conjugate(map.Follow(world, Joint.Spine3)) * map.Follow(world, arm.Collar))
            .All(rotation => Rotations.ToAxisAngle(rotation).Length() < StillCollarRadians);
        var stillCollars = Arm.Both.Where(IsCollarStill).ToList();
        Pose At(int frame)
        {
            var source = file.ForwardKinematics(Math.Min(frame, file.Frames.Count - 1));
            var world = Enumerable.Range(0, Joint.Count).Select(joint => upright * map.Follow(source, joint)).ToArray();
            stillCollars.ForEach(arm => MocapCleanup.LiftCollar(world, arm));
            var hips = Vector3.Transform(map.BetweenHips(source), upright) * Leg.Both[0].LengthIn(Body) / legLength;
            return Poses.FromWorld(hips + Vector3.Transform(pelvisAboveHips, world[Joint.Pelvis]), world);
        }

        var count = Math.Max((int)Math.Round(Math.Min(Duration(file), mostSeconds + 0.1) * MotionClip.FramesPerSecond), 1);
        var poses = Enumerable.Range(0, count).Select(frame =>
        {
            var position = Math.Min((double)frame / MotionClip.FramesPerSecond / file.FrameSeconds, file.Frames.Count - 1);
            return Poses.Slerp(At((int)position), At((int)position + 1), (float)(position % 1));
        }).ToArray();
        return poses.All(pose => float.IsFinite(pose.Root.LengthSquared() + pose.Rotations.Sum(rotation => rotation.W)))
            ? new(Body, Staged(poses))
            : throw NoPerson(name);
    }

    private static double Duration(BvhFile file) => file.Frames.Count * (double)file.FrameSeconds;

    private static (BvhFile File, SourceRig Rig, Anatomy Body) Examine(BvhFile file, string name)
    {
        var rig = new SourceRig(file);
        var body = Anatomy.Find(rig) ?? throw NoPerson(name);
        if (file.Frames.Count < 3)
            return (file, rig, body);
        float Jump(int frame) => file.ForwardKinematics(frame)
            .Zip(file.ForwardKinematics(frame + 1), (one, next) => Vector3.Distance(one.Position, next.Position)).Max();
        if (!(Jump(0) > Math.Max(ReferenceJumpLegs * LegLength(rig, body), ReferenceJumpRatio * Jump(1))))
            return (file, rig, body);
        file = file with { Frames = [.. file.Frames.Skip(1)] };
        return (file, new(file), body);
    }

    private static BadInputException NoPerson(string name) => new(
        ErrorCodes.InvalidMotion,
        $"The skeleton in {name} does not have two legs, two arms and a head; export a whole human figure.");

    private static float LegLength(SourceRig rig, Anatomy body) =>
        body.Legs.Average(leg => rig.Distance(leg.Upper, leg.Middle) + rig.Distance(leg.Middle, leg.End));

    /// <summary>The axis along which the body mostly stands, unless it is plainly lying on a floor at y = 0.</summary>
    private static Vector3 UpAxis(SourceRig rig, BoneMap map, float legLength)
    {
        var standing = BoneMap.NearestAxis(rig.Samples.Select(map.Height).Mean());
        var bones = Enumerable.Range(0, rig.Joints.Count).Where(joint => rig.Joints[joint].Parent >= 0).ToList();
        float OffFloor(Vector3 up) =>
            rig.Samples.Average(world => Math.Abs(bones.Min(joint => Vector3.Dot(world[joint].Position, up)))) / legLength;
        var wasBuiltSo = map.HasHumanRest && BoneMap.NearestAxis(map.Height(rig.Rest)) == standing;
        var isLying = !wasBuiltSo && OffFloor(Vector3.UnitY) < FloorDoubtLegs
            && OffFloor(standing) > OffFloor(Vector3.UnitY) + FloorDoubtLegs
            && rig.Samples.Average(world => bones.Min(joint => world[joint].Position.Y)) > -0.05f * legLength;
        return isLying ? Vector3.UnitY : standing;
    }

    private static Pose[] Staged(Pose[] poses)
    {
        foreach (var leg in Leg.Both)
        {
            var rotation = MocapCleanup.Stance(poses, leg).Turn;
            if (Rotations.ToAxisAngle(rotation).Length() is > FlatRadians and < TiptoeRadians)
                Array.ForEach(poses, pose => pose.Rotations[leg.Ankle] *= rotation);
        }

        var facing = poses.Select(pose =>
            Vector3.Transform(Vector3.UnitZ, Rotations.AboutY(pose.Rotations[Joint.Pelvis].Heading()))).Mean();
        var heading = MathF.Atan2(facing.X, facing.Z);
        var floor = poses.Select(Body.Lowest).Order().ElementAt(poses.Length / 4);
        var origin = poses[0].Root with { Y = floor };
        return Array.ConvertAll(poses, pose => pose.Moved(-origin).Turned(Math.Abs(heading) < StagedRadians ? 0 : -heading));
    }
}
