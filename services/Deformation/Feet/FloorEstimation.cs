using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>Finds the floor under a tracked clip, whose heights drift with every error in its distance from the camera.</summary>
internal static class FloorEstimation
{
    // The floor is the lowest that the body gets within about half a second either way, which outlasts a leap.
    private const float SmoothingFrames = 5;

    // Tracked feet jitter by up to StandingMetres. A body that is clear by FlyingMetres is in the air.
    private const float StandingMetres = 0.025f, FlyingMetres = 0.07f;

    /// <returns>For each frame, how far the mesh is above where it should be.</returns>
    public static float[] Under(MotionClip clip, Rig rig) =>
        Under(Array.ConvertAll(clip.Frames, pose => rig.Skin(pose).Min(point => point.Y)));

    public static MotionClip Lowered(this MotionClip clip, float[] floor) =>
        clip with { Frames = [.. clip.Frames.Select((pose, frame) => pose.Moved(-floor[frame] * Vector3.UnitY))] };

    /// <summary>The clip with its skeleton on the floor, but for its leaps and the pose that it starts from.</summary>
    public static MotionClip OnItsFloor(this MotionClip clip) => clip.Lowered(
    [
        .. Under(Array.ConvertAll(clip.Frames, clip.Skeleton.Lowest)).Select((level, frame) => level * clip.LeadInWeight(frame)),
    ]);

    /// <param name="heights">Of each frame's lowest point.</param>
    private static float[] Under(float[] heights)
    {
        var depths = TemporalFilters.Envelope(Array.ConvertAll(heights, height => -height), SmoothingFrames);
        return [.. heights.Select((height, frame) =>
            height - (height + depths[frame]) * Easing.SmoothStep(StandingMetres, FlyingMetres, height + depths[frame]))];
    }
}
