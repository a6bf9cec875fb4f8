using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// Undoes the network's passing mix-ups of left and right: of the legs as they cross, and of the whole body when it
/// takes a back for a front. An exchange is believed when it alone explains a jump, and only for a moment.
/// </summary>
internal sealed class SideKeeper(double framesPerSecond)
{
    // The network's crop is about this wide around an adult.
    private const float CropMetres = 2.2f;

    // Legs that jump less than this on average are left as they are, as is whatever an exchange helps too little.
    private const float LeastJumpMetres = 0.14f, LargestShareLeft = 0.5f;

    // The same for a trunk that swings round by less than this.
    private const float LeastSwingRadians = 1.2f;

    // Over a longer gap legs really do change places, and a body can turn round.
    private const double LongestStrideGapSeconds = 0.15, LongestTurnGapSeconds = 0.35;

    // If the network insists for longer than this, the mistake was in the earlier looks.
    private const double LongestMixUpSeconds = 0.6;

    private static readonly int[] Legs = [.. Enumerable.Range(LeftKnee, Count - LeftKnee)];

    private (int Index, Landmark[] Landmarks)? _last, _beforeLast;
    private int _lastAgreed;

    public static float MetresPerPixel(PersonDetection look) => CropMetres / look.NextCrop.Side;

    /// <summary>Call for each look, in order.</summary>
    public Landmark[] Keep(int index, PersonDetection look)
    {
        var kept = look.Landmarks;
        if (_last is var (lastIndex, _) && (index - _lastAgreed) / framesPerSecond <= LongestMixUpSeconds)
        {
            var (gap, expected) = ((index - lastIndex) / framesPerSecond, Expected(index));
            float Swing(Landmark[] landmarks) => Math.Abs(MathF.IEEERemainder(Heading(landmarks) - Heading(expected), MathF.Tau));
            float Jump(Landmark[] landmarks) => Legs.Average(point => new Vector3(
                (landmarks[point].Position - expected[point].Position) * MetresPerPixel(look),
                landmarks[point].World.Z - expected[point].World.Z).Length());
            Landmark[] Better(Landmark[] exchanged, Func<Landmark[], float> error, float least) =>
                error(kept) > least && error(exchanged) < LargestShareLeft * error(kept) ? exchanged : kept;

            if (gap <= LongestTurnGapSeconds)
                kept = Better(TurnedRound(kept), Swing, LeastSwingRadians);
            if (gap <= LongestStrideGapSeconds)
                kept = Better([.. kept[..LeftKnee], .. Legs.Select(point => kept[Opposite(point)])], Jump, LeastJumpMetres);
        }

        _lastAgreed = kept == look.Landmarks ? index : _lastAgreed;
        (_beforeLast, _last) = (_last, (index, kept));
        return kept;
    }

    private static float Heading(Landmark[] landmarks)
    {
        var left = landmarks[LeftShoulder].World + landmarks[LeftHip].World
            - landmarks[RightShoulder].World - landmarks[RightHip].World;
        return MathF.Atan2(left.Z, left.X);
    }

    /// <summary>The figure that looks the same from the camera, but faces the other way.</summary>
    private static Landmark[] TurnedRound(Landmark[] landmarks) =>
    [
        .. Enumerable.Range(0, Count).Select(point => landmarks[Opposite(point)])
            .Select(landmark => landmark with { World = landmark.World * new Vector3(1, 1, -1) }),
    ];

    /// <summary>Where the landmarks would be at the pace of the last two looks.</summary>
    private Landmark[] Expected(int index)
    {
        var (lastIndex, now) = _last!.Value;
        if (_beforeLast is not var (earlierIndex, earlier))
            return now;
        var onwards = Math.Min((float)(index - lastIndex) / (lastIndex - earlierIndex), 1);
        return [.. now.Zip(earlier, (to, from) => to with { Position = to.Position + (to.Position - from.Position) * onwards })];
    }
}
