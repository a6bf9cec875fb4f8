using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Gap filling: gives a pose to the frames in which the person was lost.</summary>
internal static class GapFilling
{
    /// <summary>Interpolates across each gap with a smoothstep, and holds still in a gap at either end.</summary>
    /// <param name="known">The tracked frames, in order.</param>
    public static Pose[] Apply(IReadOnlyList<(int Index, Pose Pose)> known, int frameCount)
    {
        var poses = new Pose[frameCount];
        Array.Fill(poses, known[0].Pose, 0, known[0].Index);
        Array.Fill(poses, known[^1].Pose, known[^1].Index, frameCount - known[^1].Index);
        foreach (var (from, to) in known.Zip(known.Skip(1)))
        {
            for (var frame = from.Index; frame < to.Index; frame++)
                poses[frame] = Poses.Slerp(from.Pose, to.Pose, Easing.SmoothStep(from.Index, to.Index, frame));
        }

        return poses;
    }
}
