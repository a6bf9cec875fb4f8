using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>
/// Resamples poses along a Catmull-Rom spline (in Barry and Goldman's pyramid of blends), so that a video of few frames a
/// second moves without corners.
/// </summary>
internal static class CatmullRomResampling
{
    /// <returns>Poses at <see cref="MotionClip.FramesPerSecond"/>.</returns>
    public static Pose[] Apply(Pose[] poses, double framesPerSecond)
    {
        var count = (int)Math.Ceiling((poses.Length - 1) * MotionClip.FramesPerSecond / framesPerSecond) + 1;
        return [.. Enumerable.Range(0, count).Select(frame =>
        {
            var position = Math.Min(frame * framesPerSecond / MotionClip.FramesPerSecond, poses.Length - 1);
            var (index, fraction) = ((int)position, (float)(position % 1));
            Pose At(int offset) => poses[Math.Clamp(index + offset, 0, poses.Length - 1)];
            var middle = Poses.Slerp(At(0), At(1), fraction);
            return Poses.Slerp(
                Poses.Slerp(Poses.Slerp(At(-1), At(0), fraction + 1), middle, (fraction + 1) / 2),
                Poses.Slerp(middle, Poses.Slerp(At(1), At(2), fraction - 1), fraction / 2),
                fraction);
        })];
    }
}
