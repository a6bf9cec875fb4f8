using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Turns a video's fitted frames into smooth motion at the pipeline's own rate.</summary>
internal static class PoseCurves
{
    private const float SmoothingSeconds = 0.06f;

    // The distance from the camera is the least sure of all, and hardly shows.
    private const float DepthSmoothingSeconds = 0.15f;

    // A bend in a curve that is smaller than this is noise, and a larger one is a move: in radians, and in metres.
    private const float JitterRadians = 0.07f, JitterMetres = 0.008f;

    // In radians a second squared: a brisk punch or kick for the arms and knees, and a snapped turn for the rest.
    private const float QuickestLimb = 160, QuickestTrunk = 80;

    /// <summary>Eases across frames in which the person was lost, and holds still where they are lost at either end.</summary>
    public static Pose[] Bridged(IReadOnlyList<(int Index, Pose Pose)> known, int frameCount)
    {
        var poses = new Pose[frameCount];
        Array.Fill(poses, known[0].Pose, 0, known[0].Index);
        Array.Fill(poses, known[^1].Pose, known[^1].Index, frameCount - known[^1].Index);
        foreach (var (from, to) in known.Zip(known.Skip(1)))
        {
            for (var frame = from.Index; frame < to.Index; frame++)
                poses[frame] = Poses.Blend(from.Pose, to.Pose, Easing.SmoothStep(from.Index, to.Index, frame));
        }

        return poses;
    }

    /// <summary>
    /// Spreads out any change of pace that no body could make, which is the fit leaping from one reading of the picture
    /// to another. All else is left exactly as it is.
    /// </summary>
    public static Pose[] WithoutLeaps(Pose[] poses, double framesPerSecond)
    {
        const int MostPasses = 200;
        const float SettledRadians = 0.002f;
        poses = Array.ConvertAll(poses, Poses.Copy);
        for (var joint = 0; joint < Joint.Count; joint++)
        {
            var acceleration = joint is >= Joint.LeftShoulder or Joint.LeftKnee or Joint.RightKnee ? QuickestLimb : QuickestTrunk;
            var largestBend = (float)(acceleration / (2 * framesPerSecond * framesPerSecond));
            var pending = new SortedSet<int>(Enumerable.Range(0, poses.Length));
            for (var pass = 0; pass < MostPasses && pending.Count > 0; pass++)
            {
                var frames = pending.Where(frame => frame > 0 && frame + 1 < poses.Length).ToArray();
                pending.Clear();
                foreach (var frame in frames)
                {
                    ref var own = ref poses[frame].Rotations[joint];
                    var between = Quaternion.Slerp(poses[frame - 1].Rotations[joint], poses[frame + 1].Rotations[joint], 0.5f);
                    var bend = own * Quaternion.Conjugate(between);
                    if (Rotations.ToAxisAngle(bend).Length() < largestBend + SettledRadians)
                        continue;
                    own = Quaternion.Normalize(bend.Limited(largestBend) * between);
                    pending.UnionWith([frame - 1, frame + 1]);
                }
            }
        }

        return poses;
    }

    /// <summary>
    /// Averages each frame with pairs of frames as far before it as after, but only as far as the pair's mean is near
    /// it. Steady motion passes unchanged at any speed, a sharp turn keeps its point, and the first frame is kept.
    /// </summary>
    /// <param name="poses">In the camera's space.</param>
    public static Pose[] Smoothed(Pose[] poses, Skeleton skeleton, double framesPerSecond)
    {
        var sigma = (float)(SmoothingSeconds * framesPerSecond);
        var world = Array.ConvertAll(poses, skeleton.ForwardKinematics);
        var smooth = new Pose[poses.Length];
        for (var frame = 0; frame < poses.Length; frame++)
        {
            Vector3 Change(Func<int, Vector3> offsetAt, float sigmaFrames, float jitter)
            {
                var (sum, total) = (Vector3.Zero, 1f);
                for (var gap = 1; gap <= Math.Min(2.5f * sigmaFrames, Math.Min(frame, poses.Length - 1 - frame)); gap++)
                {
                    var bend = (offsetAt(frame - gap) + offsetAt(frame + gap)) / 2;
                    var weight = 2 * MathF.Exp(
                        -(gap * gap / (sigmaFrames * sigmaFrames) + bend.LengthSquared() / (jitter * jitter)) / 2);
                    (sum, total) = (sum + bend * weight, total + weight);
                }

                return sum / total;
            }

            var (here, root) = (world[frame], poses[frame].Root);
            var turns = here.Select((own, joint) => Rotations.FromAxisAngle(Change(
                other => Rotations.ToAxisAngle(world[other][joint].Rotation * Quaternion.Conjugate(own.Rotation)),
                sigma, JitterRadians)) * own.Rotation).ToArray();
            var moved = root + Change(other => poses[other].Root * (root.Z / poses[other].Root.Z) - root, sigma, JitterMetres);
            var depth = root.Z + Change(other => poses[other].Root - root, (float)(DepthSmoothingSeconds * framesPerSecond), 1).Z;
            smooth[frame] = Poses.FromWorld(moved * (depth / root.Z), turns);
        }

        return smooth;
    }

    /// <summary>Catmull-Rom curves through the frames, so that a video of few frames a second moves without corners.</summary>
    public static Pose[] Resampled(Pose[] poses, double framesPerSecond)
    {
        var count = (int)Math.Ceiling((poses.Length - 1) * MotionClip.FramesPerSecond / framesPerSecond) + 1;
        return [.. Enumerable.Range(0, count).Select(frame =>
        {
            var position = Math.Min(frame * framesPerSecond / MotionClip.FramesPerSecond, poses.Length - 1);
            var (index, share) = ((int)position, (float)(position % 1));
            Pose At(int offset) => poses[Math.Clamp(index + offset, 0, poses.Length - 1)];
            var middle = Poses.Blend(At(0), At(1), share);
            return Poses.Blend(
                Poses.Blend(Poses.Blend(At(-1), At(0), share + 1), middle, (share + 1) / 2),
                Poses.Blend(middle, Poses.Blend(At(1), At(2), share - 1), share / 2),
                share);
        })];
    }
}
