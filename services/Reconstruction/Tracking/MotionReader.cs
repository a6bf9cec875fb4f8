using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>Gets the poses out of a file that a job is to copy.</summary>
internal sealed class MotionReader
{
    // Tracking may run this far past a video's stated length, so that its last frame is not missed.
    private const double SlackSeconds = 0.05;

    private readonly VideoTracker _tracker = new();

    public Track Read(MotionFile file, Avatar avatar, double seconds, CancellationToken cancel) => file.Bvh is { } bvh
        ? new(BvhRetargeter.Retarget(bvh, file.Name, seconds), [])
        : _tracker.Track(file.Video!, avatar, Math.Min(seconds, file.Seconds + SlackSeconds), cancel);
}
