using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// Someone on a treadmill, or in front of a camera that follows them, stays put while their planted feet slide. This recovers
/// their root motion from that slip.
/// </summary>
internal static class Treadmill
{
    // A sole lower than this may bear weight; tracked heights are no surer.
    private const float LowMetres = 0.06f;

    // About a stride either way, of which a low foot spends most on the floor.
    private const int WindowFrames = 18;
    private const float SmoothingFrames = 6;

    // A floor that seems to move slower than StillSpeed, in metres a second, is the tracker's noise.
    private const float StillSpeed = 0.1f, MovingSpeed = 0.25f;

    public static MotionClip WithRootMotion(this MotionClip clip)
    {
        var (skeleton, count) = (clip.Skeleton, clip.Frames.Length);
        var joints = Array.ConvertAll(clip.Frames, skeleton.ForwardKinematics);
        var slips = Enumerable.Range(0, count).Select(frame => Leg.Both
            .Where(leg => frame > clip.LeadInFrames && skeleton.SoleHeight(leg, joints[frame][leg.Ankle]) < LowMetres)
            .Select(leg => skeleton.Slip(leg, joints[frame - 1][leg.Ankle], joints[frame][leg.Ankle])).ToArray()).ToArray();
        Vector3[] Around(int frame) =>
            [.. slips[Math.Max(frame - WindowFrames, 0)..Math.Min(frame + WindowFrames, count)].SelectMany(feet => feet)];
        var belt = TemporalFilters.Gaussian(
            [.. Enumerable.Range(0, count).Select(frame => Median(Around(frame)))], SmoothingFrames);
        var (frames, travel) = (new Pose[count], Vector3.Zero);
        for (var frame = 0; frame < count; frame++)
        {
            var moving = Easing.SmoothStep(StillSpeed, MovingSpeed, belt[frame].Length() * MotionClip.FramesPerSecond);
            travel -= belt[frame] * moving * clip.LeadInWeight(frame);
            frames[frame] = clip.Frames[frame].Moved(travel);
        }

        return clip with { Frames = frames };
    }

    private static Vector3 Median(Vector3[] slips)
    {
        float Middle(int axis) => slips.Select(slip => slip[axis]).Order().ElementAtOrDefault(slips.Length / 2);
        return new(Middle(0), 0, Middle(2));
    }
}
