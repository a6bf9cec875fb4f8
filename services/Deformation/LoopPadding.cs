using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>
/// Pads a looping clip with copies of itself, so that feet, cloth and camera reach its end in the state that
/// they had at its start.
/// </summary>
/// <param name="Seconds">One cycle. The clip has a frame at or past that time.</param>
internal sealed record LoopPadding(double Seconds)
{
    /// <summary>Frames before and after the cycle: longer than anything is smoothed over.</summary>
    public const int MarginFrames = 60;

    private const int SeamFrames = 15;

    public double Frames => Seconds * MotionClip.FramesPerSecond;

    public Vector3 Travel(MotionClip clip) => (clip.At(Seconds).Root - clip.Frames[0].Root) with { Y = 0 };

    public MotionClip WithMargins(MotionClip clip) => clip with
    {
        Frames = [.. Enumerable.Range(-MarginFrames, clip.Frames.Length + 2 * MarginFrames).Select(frame =>
        {
            var cycle = Math.Floor(frame / Frames);
            return clip.At((frame - cycle * Frames) / MotionClip.FramesPerSecond).Moved(Travel(clip) * (float)cycle);
        })],
    };

    /// <summary>The cycle alone. Any gap that foot planting left between its end and its start is blended out.</summary>
    public MotionClip WithoutMargins(MotionClip clip)
    {
        clip = clip with { Frames = clip.Frames[MarginFrames..^MarginFrames] };
        var (first, last) = (clip.Frames[0], clip.At(Seconds));
        var span = Math.Min(SeamFrames, Frames);
        return clip with
        {
            Frames = [.. clip.Frames.Select((pose, frame) =>
            {
                var weight = Crossfade.SmootherStep((float)(1 + (frame - Frames) / span));
                return pose.WithAdditive(last, first, weight).Moved((first.Root - last.Root) * Vector3.UnitY * weight);
            })],
        };
    }
}
