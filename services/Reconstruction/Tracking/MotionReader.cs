using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>Gets the poses out of a file that a job is to copy.</summary>
internal sealed class MotionReader
{
    private readonly VideoTracker _tracker = new();

    public Track Read(MotionFile file, Avatar avatar, double seconds, CancellationToken cancel) => file.Bvh is { } bvh
        ? new(BvhRetargeter.Retarget(bvh, file.Name, seconds), [])
        : _tracker.Track(file.Video!, avatar, Math.Min(seconds, file.Seconds + 0.05), cancel);
}
