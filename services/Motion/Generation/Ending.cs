using Reenact.Body;

namespace Reenact.Motion;

/// <summary>Eases the end of a clip into a given pose, where the feet then are.</summary>
internal static class Ending
{
    public const int EaseFrames = 26;

    // The pose is held this long, so that it is seen, and is the last frame from 5 fps up.
    public const int HeldFrames = 7;

    public static MotionClip Into(MotionClip clip, Pose end, int easeFrames = EaseFrames, bool returns = false)
    {
        var (body, frames) = (clip.Skeleton, clip.Frames.ToArray());
        var held = Math.Clamp(frames.Length / 4, 1, HeldFrames);
        var first = Math.Max(frames.Length - held - easeFrames, Math.Min(1, frames.Length - held));
        var leaving = frames[first..^held];
        // Travel dies away as the pose takes over.
        var (unplaced, place) = (UnplacedFrames.From(frames), frames[Math.Max(first - 1, 0)].Root with { Y = 0 });
        for (var frame = 0; frame < leaving.Length; frame++)
        {
            place += unplaced[first + frame].Velocity / MotionClip.FramesPerSecond *
                (1 - Crossfade.SmootherStep((frame + 1f) / leaving.Length));
            leaving[frame] = unplaced[first + frame].Pose.Moved(place);
        }

        var stand = leaving.Length > 0 ? leaving.TakeLast(HeldFrames).Select(body.BetweenFeet).Mean() : place;
        var lift = stand - body.BetweenFeet(end) - body.Lowest(end) * Vector3.UnitY;
        var arriving = Array.ConvertAll(leaving, pose => end.Moved(lift + (pose.Root - place) with { Y = 0 }));
        Pose[] ending = [.. Crossfade.Between(body, leaving, arriving), .. Enumerable.Repeat(end.Moved(lift), held)];
        return clip with { Frames = [.. frames[..first], .. ending], LeadOut = new(first, frames.Length - held, returns) };
    }
}
