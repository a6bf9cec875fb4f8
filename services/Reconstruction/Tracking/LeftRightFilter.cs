using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// Undoes the pose network's brief left-right swaps: of the legs as they cross, and of the whole body when it takes a back
/// for a front. A swap is corrected only when it alone explains a jump, and only for a short time.
/// </summary>
internal sealed class LeftRightFilter(double framesPerSecond)
{
    // The network's crop is about this wide around an adult.
    private const float CropMetres = 2.2f;

    // Legs that jump less than this on average, and a trunk that turns less than this, are left as they are.
    private const float MinJumpMetres = 0.14f, MinYawJumpRadians = 1.2f;

    // A swap must bring the error below this share of what it was.
    private const float MaxErrorRatio = 0.5f;

    // Over a longer gap legs really do change places, and a body can turn round.
    private const double LongestStrideGapSeconds = 0.15, LongestTurnGapSeconds = 0.35;

    // If the network insists for longer than this, the mistake was in the earlier detections.
    private const double LongestMixUpSeconds = 0.6;

    private static readonly int[] Legs = [.. Enumerable.Range(LeftKnee, Count - LeftKnee)];

    private (int Index, Landmark[] Landmarks)? _last, _beforeLast;
    private int _lastAgreed;

    public static float MetresPerPixel(PersonDetection detection) => CropMetres / detection.NextCrop.Side;

    /// <summary>Call for each detection, in order.</summary>
    public Landmark[] Correct(int index, PersonDetection detection)
    {
        var kept = detection.Landmarks;
        if (_last is var (lastIndex, _) && (index - _lastAgreed) / framesPerSecond <= LongestMixUpSeconds)
        {
            var (gap, predicted) = ((index - lastIndex) / framesPerSecond, Predict(index));
            float YawJump(Landmark[] landmarks) =>
                Math.Abs(MathF.IEEERemainder(Heading(landmarks) - Heading(predicted), MathF.Tau));
            float Jump(Landmark[] landmarks) => Legs.Average(point => new Vector3(
                (landmarks[point].Position - predicted[point].Position) * MetresPerPixel(detection),
                landmarks[point].World.Z - predicted[point].World.Z).Length());
            Landmark[] Better(Landmark[] swapped, Func<Landmark[], float> error, float threshold) =>
                error(kept) > threshold && error(swapped) < MaxErrorRatio * error(kept) ? swapped : kept;

            if (gap <= LongestTurnGapSeconds)
                kept = Better(TurnedRound(kept), YawJump, MinYawJumpRadians);
            if (gap <= LongestStrideGapSeconds)
                kept = Better([.. kept[..LeftKnee], .. Legs.Select(point => kept[Opposite(point)])], Jump, MinJumpMetres);
        }

        _lastAgreed = kept == detection.Landmarks ? index : _lastAgreed;
        (_beforeLast, _last) = (_last, (index, kept));
        return kept;
    }

    private static float Heading(Landmark[] landmarks)
    {
        var left = landmarks[LeftShoulder].World + landmarks[LeftHip].World
            - landmarks[RightShoulder].World - landmarks[RightHip].World;
        return MathF.Atan2(left.Z, left.X);
    }

    /// <summary>The skeleton that looks the same from the camera, but faces the other way.</summary>
    private static Landmark[] TurnedRound(Landmark[] landmarks) =>
    [
        .. Enumerable.Range(0, Count).Select(point => landmarks[Opposite(point)])
            .Select(landmark => landmark with { World = landmark.World * new Vector3(1, 1, -1) }),
    ];

    /// <summary>A constant-velocity prediction from the last two detections.</summary>
    private Landmark[] Predict(int index)
    {
        var (lastIndex, now) = _last!.Value;
        if (_beforeLast is not var (earlierIndex, earlier))
            return now;
        var onwards = Math.Min((float)(index - lastIndex) / (lastIndex - earlierIndex), 1);
        return [.. now.Zip(earlier, (to, from) => to with { Position = to.Position + (to.Position - from.Position) * onwards })];
    }
}
