using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>
/// Limits each joint's angular acceleration, relative to its parent, to what a body can do. Anything faster is the fit jumping
/// between local minima, and is spread over the neighbouring frames. All else is left exactly as it is.
/// </summary>
internal static class AccelerationLimiter
{
    // In radians a second squared: a brisk punch or kick for the arms and knees, and a snapped turn for the rest.
    private const float MaxLimb = 160, MaxTrunk = 80;

    private const int MaxPasses = 200;
    private const float ToleranceRadians = 0.002f;

    public static Pose[] Apply(Pose[] poses, double framesPerSecond)
    {
        poses = Array.ConvertAll(poses, Poses.Copy);
        for (var joint = 0; joint < Joint.Count; joint++)
        {
            var acceleration = joint is >= Joint.LeftShoulder or Joint.LeftKnee or Joint.RightKnee ? MaxLimb : MaxTrunk;
            var maxDeviation = (float)(acceleration / (2 * framesPerSecond * framesPerSecond));
            var pending = new SortedSet<int>(Enumerable.Range(0, poses.Length));
            for (var pass = 0; pass < MaxPasses && pending.Count > 0; pass++)
            {
                var frames = pending.Where(frame => frame > 0 && frame + 1 < poses.Length).ToArray();
                pending.Clear();
                foreach (var frame in frames)
                {
                    ref var rotation = ref poses[frame].Rotations[joint];
                    var midpoint = Quaternion.Slerp(poses[frame - 1].Rotations[joint], poses[frame + 1].Rotations[joint], 0.5f);
                    var deviation = rotation * Quaternion.Conjugate(midpoint);
                    if (Rotations.ToAxisAngle(deviation).Length() < maxDeviation + ToleranceRadians)
                        continue;
                    rotation = Quaternion.Normalize(deviation.Limited(maxDeviation) * midpoint);
                    pending.UnionWith([frame - 1, frame + 1]);
                }
            }
        }

        return poses;
    }
}
