using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>For each frame, the point on the floor that the camera faces, and its yaw round that point.</summary>
internal static class CameraPath
{
    // Dancing and boxing stray less than this from their middle.
    private const float LargestStrayMetres = 0.6f;

    // Long enough to ignore the sway of each stride.
    private const float SmoothingFrames = 9;

    // A walker sets off from rest, so a path is continued past its end only, at the pace of its last frames.
    private const int PaceFrames = 24;

    // A path further round than this from the camera is a crossing, and is filmed from the front.
    private const float WidestApproachRadians = 0.7f;

    // An orbit gathers speed over this share of the clip, and loses it over as much.
    private const float OrbitEase = 0.12f;

    /// <param name="yaw">Radians about the vertical by which a fixed camera is turned.</param>
    public static Vector3[] Points(MotionClip clip, CameraMove? move, float yaw)
    {
        var path = Path(clip);
        if (!Travels(clip) && move != CameraMove.Follow)
            return Array.ConvertAll(path, Always(Action(clip).Mean()));
        if (move != CameraMove.Fixed)
            return Follow(clip);
        // It stands as far beyond the path's end as the path is long, so the person never doubles in size.
        path = Array.ConvertAll(path, point => Vector3.Transform(point, Rotations.AboutY(-yaw)));
        var (low, high) = BoundingBox.Of(path);
        var stand = new Vector3((low.X + high.X) / 2, 0, 2 * high.Z - low.Z);
        return Array.ConvertAll(path, Always(Vector3.Transform(stand, Rotations.AboutY(yaw))));
    }

    /// <summary>The yaw that looks down the path of someone who comes nearer, which keeps them in a narrow frame.</summary>
    public static float Approach(MotionClip clip)
    {
        var travel = clip.Frames[^1].Root - clip.Frames[0].Root;
        return Travels(clip) && MathF.Atan2(travel.X, travel.Z) is var yaw && Math.Abs(yaw) < WidestApproachRadians ? yaw : 0;
    }

    public static bool Travels(MotionClip clip)
    {
        var action = Action(clip);
        var middle = action.Mean();
        return action.Any(point => Vector3.Distance(point, middle) >= LargestStrayMetres);
    }

    public static Vector3[] Follow(MotionClip clip)
    {
        var path = Path(clip);
        var span = Math.Min(PaceFrames, Action(clip).Length - 1);
        var pace = (path[^1] - path[^(span + 1)]) / Math.Max(span, 1);
        var onwards = Enumerable.Range(1, (int)(3 * SmoothingFrames)).Select(frame => path[^1] + pace * frame);
        return TemporalFilters.Gaussian([.. path, .. onwards], SmoothingFrames)[..path.Length];
    }

    /// <summary>Radians about the vertical: one whole turn from the front, at an even pace but for its ends.</summary>
    public static float[] Orbit(int frameCount)
    {
        var yaws = new float[frameCount];
        for (var frame = 1; frame < frameCount; frame++)
        {
            var share = (frame - 0.5f) / (frameCount - 1);
            yaws[frame] = yaws[frame - 1] + Easing.SmoothStep(0, OrbitEase, Math.Min(share, 1 - share));
        }

        return Array.ConvertAll(yaws, yaw => yaw > 0 ? MathF.Tau * yaw / yaws[^1] : 0);
    }

    private static Converter<Vector3, Vector3> Always(Vector3 point) => _ => point;

    private static Vector3[] Path(MotionClip clip) => Array.ConvertAll(clip.Frames, pose => pose.Root with { Y = 0 });

    private static Vector3[] Action(MotionClip clip) => Path(clip)[Math.Min(clip.LeadInFrames, clip.Frames.Length - 1)..];
}
