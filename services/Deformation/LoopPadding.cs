using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>
/// A clip that loops is planned between copies of itself. Feet, cloth and camera then reach its end as they left its start.
/// </summary>
/// <param name="Seconds">One round. The clip has a frame at or past that time.</param>
internal sealed record LoopPadding(double Seconds)
{
    /// <summary>Frames before and after the round: longer than anything is smoothed over.</summary>
    public const int MarginFrames = 60;

    private const int MendedFrames = 15;

    public double Frames => Seconds * MotionClip.FramesPerSecond;

    public Vector3 Travel(MotionClip clip) => (clip.At(Seconds).Root - clip.Frames[0].Root) with { Y = 0 };

    public MotionClip WithMargins(MotionClip clip) => clip with
    {
        Frames = [.. Enumerable.Range(-MarginFrames, clip.Frames.Length + 2 * MarginFrames).Select(frame =>
        {
            var round = Math.Floor(frame / Frames);
            return clip.At((frame - round * Frames) / MotionClip.FramesPerSecond).Moved(Travel(clip) * (float)round);
        })],
    };

    /// <summary>The round alone, with whatever planting left different at its end taken out.</summary>
    public MotionClip WithoutMargins(MotionClip clip)
    {
        clip = clip with { Frames = clip.Frames[MarginFrames..^MarginFrames] };
        var (first, last) = (clip.Frames[0], clip.At(Seconds));
        var span = Math.Min(MendedFrames, Frames);
        return clip with
        {
            Frames = [.. clip.Frames.Select((pose, frame) =>
            {
                var share = Crossfade.Gentle((float)(1 + (frame - Frames) / span));
                return pose.Nudged(last, first, share).Moved((first.Root - last.Root) * Vector3.UnitY * share);
            })],
        };
    }
}
