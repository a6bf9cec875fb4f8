using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>
/// A temporal bilateral filter. It averages each frame with pairs of frames as far before it as after, weighted by how near
/// the pair's mean is to it. Steady motion passes unchanged at any speed, a sharp turn stays sharp, and the first frame is kept.
/// </summary>
internal static class BilateralPoseFilter
{
    private const float SigmaSeconds = 0.06f;

    // The distance from the camera is the least sure of all, and hardly shows.
    private const float DepthSigmaSeconds = 0.15f;

    // The range kernel's sigmas: a smaller deviation from a pair's mean is jitter, and a larger one is motion.
    private const float JitterRadians = 0.07f, JitterMetres = 0.008f, DepthJitterMetres = 1;

    // The temporal kernel is cut off at this many sigmas.
    private const float ReachSigmas = 2.5f;

    /// <param name="poses">In the camera's space.</param>
    public static Pose[] Apply(Pose[] poses, Skeleton skeleton, double framesPerSecond)
    {
        var sigma = (float)(SigmaSeconds * framesPerSecond);
        var world = Array.ConvertAll(poses, skeleton.ForwardKinematics);
        var smooth = new Pose[poses.Length];
        for (var frame = 0; frame < poses.Length; frame++)
        {
            Vector3 Change(Func<int, Vector3> offsetAt, float sigmaFrames, float jitter)
            {
                var (sum, total) = (Vector3.Zero, 1f);
                for (var gap = 1; gap <= Math.Min(ReachSigmas * sigmaFrames, Math.Min(frame, poses.Length - 1 - frame)); gap++)
                {
                    var deviation = (offsetAt(frame - gap) + offsetAt(frame + gap)) / 2;
                    var weight = 2 * MathF.Exp(
                        -(gap * gap / (sigmaFrames * sigmaFrames) + deviation.LengthSquared() / (jitter * jitter)) / 2);
                    (sum, total) = (sum + deviation * weight, total + weight);
                }

                return sum / total;
            }

            var (here, root) = (world[frame], poses[frame].Root);
            var rotations = here.Select((own, joint) => Rotations.FromAxisAngle(Change(
                other => Rotations.ToAxisAngle(world[other][joint].Rotation * Quaternion.Conjugate(own.Rotation)),
                sigma, JitterRadians)) * own.Rotation).ToArray();
            var moved = root + Change(other => poses[other].Root * (root.Z / poses[other].Root.Z) - root, sigma, JitterMetres);
            var depth = root.Z + Change(
                other => poses[other].Root - root, (float)(DepthSigmaSeconds * framesPerSecond), DepthJitterMetres).Z;
            smooth[frame] = Poses.FromWorld(moved * (depth / root.Z), rotations);
        }

        return smooth;
    }
}
