using Reenact.Body;

namespace Reenact.Lab;

/// <summary>
/// Retargets a clip from the corpus's CMU skeleton onto the standard body, and mends what that skeleton gets wrong.
/// </summary>
internal static class CorpusRetargeter
{
    // The hands were captured with one marker each, and shake.
    private const float WristSmoothingFrames = 1.2f, LargestWristBendRadians = 0.5f;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    // For each of our joints, the one whose rotation it takes. Forearm twist is in Hand and wrist flexion in FingerBase.
    // The toes and fingers are noise, so they follow their parents.
    private static readonly string[] Sources =
    [
        "Hips", "LeftUpLeg", "RightUpLeg", "LowerBack", "LeftLeg", "RightLeg", "Spine", "LeftFoot", "RightFoot", "Spine1",
        "LeftFoot", "RightFoot", "Neck1", "Spine1", "Spine1", "Head", "LeftArm", "RightArm", "LeftForeArm", "RightForeArm",
        "LeftFingerBase", "RightFingerBase", "LeftFingerBase", "RightFingerBase",
    ];

    /// <summary>Whether a file has that skeleton, at our frame rate.</summary>
    public static bool Fits(BvhFile file) =>
        Sources.All(name => file.IndexOf(name) >= 0) && Math.Abs(file.FrameSeconds * MotionClip.FramesPerSecond - 1) < 0.01f;

    public static Pose[] Retarget(BvhFile file)
    {
        var source = Array.ConvertAll(Sources, file.IndexOf);
        var toSourceRest = Enumerable.Repeat(Quaternion.Identity, Joint.Count).ToArray();
        var legLength = 0f;
        foreach (var leg in Leg.Both)
        {
            // The zero pose has its legs spread.
            var (thigh, shin) = (file.Joints[source[leg.Knee]].Offset, file.Joints[source[leg.Ankle]].Offset);
            toSourceRest[leg.Hip] = Rotations.Between(-Vector3.UnitY, thigh);
            toSourceRest[leg.Knee] = toSourceRest[leg.Ankle] = toSourceRest[leg.Toes] = Rotations.Between(-Vector3.UnitY, shin);
            legLength += (thigh.Length() + shin.Length()) / 2;
        }

        var metresPerUnit = Leg.Both[0].LengthIn(Body) / legLength;
        var pelvisAboveHips = Body.Rest[Joint.Pelvis] - Body.Rest[Joint.LeftHip] with { X = 0 };
        var poses = new Pose[file.Frames.Count];
        for (var frame = 0; frame < poses.Length; frame++)
        {
            var placed = file.ForwardKinematics(frame);
            var world = source.Select((from, joint) => placed[from].Rotation * toSourceRest[joint]).ToArray();
            var hips = (placed[source[Joint.LeftHip]].Position + placed[source[Joint.RightHip]].Position) / 2;
            poses[frame] = Poses.FromWorld(hips * metresPerUnit + Vector3.Transform(pelvisAboveHips, world[Joint.Pelvis]), world);
        }

        foreach (var arm in Arm.Both)
            SteadyWrist(poses, arm);
        var floor = Leg.Both.Average(leg => FlattenFoot(poses, leg));
        return Array.ConvertAll(poses, pose => pose.Moved(-floor * Vector3.UnitY));
    }

    /// <summary>Calms the wrist, and gives half of its twist to the forearm, so that the skin winds evenly.</summary>
    private static void SteadyWrist(Pose[] poses, Arm arm)
    {
        var twists = Array.ConvertAll(poses, pose => pose.Rotations[arm.Wrist].TwistAbout(Vector3.UnitX));
        var bends = poses.Select((pose, frame) => Rotations.ToAxisAngle(AboutX(-twists[frame]) * pose.Rotations[arm.Wrist]));
        var smoothBends = TemporalFilters.Gaussian([.. bends], WristSmoothingFrames);
        var smoothTwists = TemporalFilters.Gaussian(twists, WristSmoothingFrames);
        for (var frame = 0; frame < poses.Length; frame++)
        {
            var half = AboutX(smoothTwists[frame] / 2);
            poses[frame].Rotations[arm.Elbow] *= half;
            var bend = Rotations.FromAxisAngle(smoothBends[frame]).Limited(LargestWristBendRadians);
            poses[frame].Rotations[arm.Wrist] = half * bend;
        }
    }

    /// <returns>The height of the floor under this foot.</returns>
    private static float FlattenFoot(Pose[] poses, Leg leg)
    {
        var (turn, floor) = MocapCleanup.Stance(poses, leg);
        foreach (var pose in poses)
            pose.Rotations[leg.Ankle] *= turn;
        return floor;
    }

    private static Quaternion AboutX(float radians) => Quaternion.CreateFromAxisAngle(Vector3.UnitX, radians);
}
