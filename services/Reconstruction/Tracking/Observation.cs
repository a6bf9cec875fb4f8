using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction;

/// <summary>One frame of a video in which the person is known to be.</summary>
/// <param name="Index">The frame's number.</param>
/// <param name="Detection">Null where the pose network did not run, and the landmarks are interpolated.</param>
/// <param name="Uncertainties">For each landmark, the error that interpolation may have added, in pixels.</param>
internal sealed record Observation(
    int Index, Picture Frame, Landmark[] Landmarks, PersonDetection? Detection, float[] Uncertainties)
{
    // Limbs move in arcs and change pace, so linear interpolation is off by this share of the distance moved.
    private const float InterpolationError = 0.3f;

    // A hidden landmark inside the frame keeps this much confidence, so that it still guides its limb.
    private const float MinConfidence = 0.1f;

    public static Observation Of(int index, Picture frame, PersonDetection detection) =>
        new(index, frame, detection.Landmarks, detection, new float[LandmarkIndex.Count]);

    public static Observation Interpolate(Observation before, Observation after, int index, Picture frame)
    {
        var fraction = (float)(index - before.Index) / (after.Index - before.Index);
        var pairs = before.Landmarks.Zip(after.Landmarks).ToArray();
        return new(
            index,
            frame,
            Array.ConvertAll(pairs, pair => new Landmark(
                Vector2.Lerp(pair.First.Position, pair.Second.Position, fraction),
                Math.Min(pair.First.Visibility, pair.Second.Visibility),
                Vector3.Lerp(pair.First.World, pair.Second.World, fraction))),
            null,
            Array.ConvertAll(pairs, pair => InterpolationError * Vector2.Distance(pair.First.Position, pair.Second.Position)));
    }

    /// <summary>From 0 for a landmark that the network only guessed, to 1.</summary>
    public float Confidence(int landmark) =>
        Landmarks[landmark].Position is { X: >= 0, Y: >= 0 } at && at.X < Frame.Width && at.Y < Frame.Height
            ? Math.Max(Landmarks[landmark].Visibility, MinConfidence)
            : 0;
}
