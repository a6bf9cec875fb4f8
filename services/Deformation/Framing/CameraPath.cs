using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>
/// The point on the floor that the camera stands in front of: one point for an action on the spot, else a smooth path.
/// </summary>
internal static class CameraPath
{
    // Dancing and boxing stray less than this from their middle.
    private const float LargestStrayMetres = 0.6f;

    // Long enough to ignore the sway of each stride.
    private const float SmoothingFrames = 9;

    // A walker sets off from rest, so a path is continued past its end only, at the pace of its last frames.
    private const int PaceFrames = 24;

    public static Vector3[] Follow(MotionClip clip)
    {
        var path = Array.ConvertAll(clip.Frames, pose => pose.Root with { Y = 0 });
        var action = path[Math.Min(clip.LeadInFrames, path.Length - 1)..];
        var middle = action.Mean();
        if (action.All(point => Vector3.Distance(point, middle) < LargestStrayMetres))
            return Array.ConvertAll(path, _ => middle);

        var span = Math.Min(PaceFrames, action.Length - 1);
        var pace = (path[^1] - path[^(span + 1)]) / span;
        var onwards = Enumerable.Range(1, (int)(3 * SmoothingFrames)).Select(frame => path[^1] + pace * frame);
        return Curves.Smooth([.. path, .. onwards], SmoothingFrames)[..path.Length];
    }
}
