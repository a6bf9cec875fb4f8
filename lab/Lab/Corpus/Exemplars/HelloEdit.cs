using Reenact.Body;
using Reenact.Motion;

namespace Reenact.Lab;

/// <summary>
/// The corpus mostly waves to someone far off, often with both arms and restless feet. This keeps one arm's captured
/// swing, moves its middle beside the head with the palm forward, and repeats it on a calmly standing body.
/// </summary>
internal static class HelloEdit
{
    // How far an exemplar's arm is moved towards the hello's directions.
    private const float ShareOfHello = 0.8f;

    // Where a left arm's bones point in a hello.
    private static readonly Vector3 UpperArm = new(0.8f, -0.3f, 0.45f), Forearm = new(-0.05f, 0.97f, 0.2f);

    private static readonly Skeleton Body = StandardBody.Skeleton;

    public static Exemplar CalmStanding { get; } = new("", "rocketbox_f_gestic_listen_neutral_01", 280..410);

    /// <param name="size">Scales the swing about its middle.</param>
    public static MotionLoop Apply(MotionLoop gesture, Arm arm, float size, MotionLoop standing)
    {
        var middle = new Pose(
            Vector3.Zero,
            [.. Enumerable.Range(0, Joint.Count).Select(joint => gesture.Frames.Select(pose => pose.Rotations[joint]).Mean())]);
        var (upperTurn, forearmTurn) = TowardsHello(Body.ForwardKinematics(middle), arm);
        var length = gesture.Frames.Length;
        standing = standing.Stretched(length * (int)MathF.Ceiling((float)standing.Frames.Length / length));
        var frames = standing.Frames.Select((pose, frame) =>
        {
            var world = Array.ConvertAll(Body.ForwardKinematics(pose), joint => joint.Rotation);
            var moving = Body.ForwardKinematics(Poses.Slerp(middle, gesture.Frames[frame % length], size));
            world[arm.Shoulder] = upperTurn * moving[arm.Shoulder].Rotation;
            foreach (var joint in (int[])[arm.Elbow, arm.Wrist, arm.Fingers])
                world[joint] = forearmTurn * moving[joint].Rotation;
            return Poses.FromWorld(pose.Root, world);
        });
        return standing with { Frames = [.. frames] };
    }

    private static (Quaternion UpperArm, Quaternion Forearm) TowardsHello(RigidTransform[] middle, Arm arm)
    {
        Vector3 Along(Quaternion rotation) => Vector3.Transform(Vector3.UnitX * arm.Side, rotation);
        Quaternion Aim(Quaternion rotation, Vector3 left) =>
            Rotations.Between(Along(rotation), left with { X = left.X * arm.Side }).Scaled(ShareOfHello);

        var upper = Aim(middle[arm.Shoulder].Rotation, UpperArm);
        var forearm = Aim(upper * middle[arm.Elbow].Rotation, Forearm) * upper;
        var axis = Along(forearm * middle[arm.Elbow].Rotation);
        var palm = Vector3.Transform(-Vector3.UnitY, forearm * middle[arm.Wrist].Rotation);
        return (upper, Quaternion.CreateFromAxisAngle(axis, Rotations.Between(palm, Vector3.UnitZ).TwistAbout(axis)) * forearm);
    }
}
