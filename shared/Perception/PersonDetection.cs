using Reenact.Graphics;

namespace Reenact.Perception;

/// <summary>What the landmark model computed in one inference pass over one crop.</summary>
/// <param name="Mask">Its segmentation, as logits.</param>
/// <param name="Features">One for each of <see cref="LandmarkNetwork.Taps"/>.</param>
internal sealed record PosePass(Crop Crop, Grid<float> Mask, FeatureMap[] Features);

/// <summary>One person, as the landmark model sees them in one pass or the mean of several.</summary>
/// <param name="Presence">The model's belief that the crop holds a person. It is high for much that is not one.</param>
/// <param name="HeatmapPeak">The mean height of the landmarks' heatmap peaks, from 0 to 1.</param>
/// <param name="NextCrop">The crop that frames this person best.</param>
internal sealed record PersonDetection(Landmark[] Landmarks, float Presence, float HeatmapPeak, Crop NextCrop, PosePass[] Passes)
{
    private const float LogitLimit = 8;

    /// <summary>The left shoulder is then on the picture's left.</summary>
    public bool FacesAway => Vector2.Cross(
        Landmarks[LandmarkIndex.LeftShoulder].Position - Landmarks[LandmarkIndex.RightShoulder].Position,
        Landmarks[LandmarkIndex.LeftHip].Position - Landmarks[LandmarkIndex.LeftShoulder].Position) < 0;

    /// <summary>1 for shoulders that face the camera, 0 side on, and -1 from behind.</summary>
    public float Frontality => (FacesAway ? -1 : 1) * Vector3.Normalize(
        Landmarks[LandmarkIndex.LeftShoulder].World - Landmarks[LandmarkIndex.RightShoulder].World).AsVector2().Length();

    /// <summary>Positive on the person.</summary>
    public float MaskLogit(Vector2 pixel)
    {
        var sum = 0f;
        foreach (var (crop, logits, _) in Passes)
        {
            var at = crop.FromPicture(pixel) * logits.Width;
            sum += logits.Contains(at) ? Math.Clamp(logits.Sample(at), -LogitLimit, LogitLimit) : -LogitLimit;
        }

        return sum / Passes.Length;
    }

    /// <summary>The mean distance between two detections' landmarks, as a share of the crop's side.</summary>
    public float Disagreement(PersonDetection other) =>
        Landmarks.Zip(other.Landmarks, (ours, theirs) => Vector2.Distance(ours.Position, theirs.Position)).Average()
        / NextCrop.Side;

    /// <summary>The same silhouette, read as someone who faces the other way: left swaps with right, and near with far.</summary>
    public PersonDetection TurnedAway() => this with
    {
        Landmarks =
        [
            .. Landmarks.Select((_, index) => Landmarks[LandmarkIndex.Opposite(index)])
                .Select(landmark => landmark with { World = landmark.World * new Vector3(1, 1, -1) }),
        ],
    };

    public PersonDetection MeanWith(PersonDetection other) => new(
        [
            .. Landmarks.Zip(other.Landmarks, (ours, theirs) => new Landmark(
                (ours.Position + theirs.Position) / 2,
                (ours.Visibility + theirs.Visibility) / 2,
                (ours.World + theirs.World) / 2)),
        ],
        (Presence + other.Presence) / 2,
        (HeatmapPeak + other.HeatmapPeak) / 2,
        NextCrop,
        [.. Passes, .. other.Passes]);
}
