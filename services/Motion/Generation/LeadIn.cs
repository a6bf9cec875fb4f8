using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Motion;

/// <summary>Eases out of the photo's pose into a performance that is already under way.</summary>
internal static class LeadIn
{
    public const int LongestFrames = 30;

    private const int ShortestFrames = 18;
    private const float BendingElbowShare = 0.6f;

    // Turning round or getting up takes the longest lead-in.
    private const float SlowestTurnRadians = 2.6f, SlowestRiseMetres = 0.6f;

    // A copied clip that starts with any joint this far from the photo's takes a whole lead-in to reach.
    private const float FarApartMetres = 0.3f;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    /// <param name="poses">At least <see cref="LongestFrames"/> poses and one more, on the spot.</param>
    /// <param name="velocities">The travel to add, in metres a second.</param>
    public static MotionClip Join(Pose start, Pose[] poses, Vector3[] velocities)
    {
        start = start.Moved(-Body.Lowest(start) * Vector3.UnitY);
        var length = Length(start, poses[0]);
        // The action happens where the feet are, so a seated person rises over them.
        var place = Body.BetweenFeet(start) - poses.Take(LongestFrames).Select(Body.BetweenFeet).Mean();
        var turns = Turns(start, poses, length);
        var frameCounts = FrameCounts(start, poses[length], length);
        var frames = new Pose[poses.Length];
        for (var frame = 0; frame < frames.Length; frame++)
        {
            var weight = Easing.SmoothStep(0, length, frame);
            place += velocities[frame] * weight / MotionClip.FramesPerSecond;
            frames[frame] = poses[frame].Moved(place);
            if (frame >= length)
                continue;

            var eased = new Pose(
                Vector3.Lerp(start.Root, frames[frame].Root, weight),
                [.. turns[frame].Select((turn, joint) =>
                    Crossfade.SlerpFromIdentity(turn, Easing.SmoothStep(0, frameCounts[joint], frame)) *
                    start.Rotations[joint])]);
            var flight = Body.Clearance(frames[frame]) * weight;
            frames[frame] = eased.Moved((flight - Body.Lowest(eased)) * Vector3.UnitY);
        }

        return new(Body, frames, length);
    }

    /// <summary>
    /// Joins a tracked clip without delaying it, so that the video keeps time with the one that it copies. The nearer
    /// the clip's first pose is to <paramref name="start"/>, the sooner it takes over.
    /// </summary>
    public static MotionClip JoinCopy(Pose start, MotionClip copied, int frameCount)
    {
        var (body, first) = (copied.Skeleton, copied.Frames[0]);
        var poses = copied.Frames.HeldTo(Math.Max(frameCount, LongestFrames + 1));
        // The photo's pose, in the clip's proportions, where the clip's feet are.
        start = start.Moved(
            body.BetweenFeet(first) - body.BetweenFeet(start) + (body.Lowest(first) - body.Lowest(start)) * Vector3.UnitY);
        var length = Math.Max(1, (int)(Length(start, first) * MathF.Sqrt(Math.Min(body.Gap(start, first) / FarApartMetres, 1))));
        var turns = Turns(start, poses, length);
        for (var frame = 0; frame < length; frame++)
            poses[frame] = Crossfade.BlendFrame(body, start, poses[frame], turns[frame], Easing.SmoothStep(0, length, frame));
        return new(body, poses[..frameCount], length);
    }

    private static int Length(Pose start, Pose first)
    {
        var turn = first.Rotations[Joint.Pelvis] * Quaternion.Conjugate(start.Rotations[Joint.Pelvis]);
        var rise = Body.Rest[Joint.Pelvis].Y - start.Root.Y;
        var effort = Math.Max(Rotations.ToAxisAngle(turn).Length() / SlowestTurnRadians, rise / SlowestRiseMetres);
        return (int)float.Lerp(ShortestFrames, LongestFrames, Math.Clamp(effort, 0, 1));
    }

    /// <summary>
    /// How long each joint takes. An elbow that has to bend goes first, or a rising arm would sweep out sideways.
    /// </summary>
    private static float[] FrameCounts(Pose start, Pose end, int length)
    {
        var counts = Enumerable.Repeat((float)length, Joint.Count).ToArray();
        foreach (var elbow in Arm.Both.Select(arm => arm.Elbow))
        {
            float Straightness(Pose pose) => Vector3.Transform(Vector3.UnitX, pose.Rotations[elbow]).X;
            counts[elbow] *= Straightness(end) < Straightness(start) ? BendingElbowShare : 1;
        }

        return counts;
    }

    private static Quaternion[][] Turns(Pose start, Pose[] poses, int length) =>
        Crossfade.DeltaRotations([.. Enumerable.Repeat(start, length)], poses);
}
