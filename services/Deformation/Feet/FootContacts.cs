using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>
/// Foot contact detection. A foot is in contact when it is low and slow, or when it is all that the body stands on.
/// </summary>
internal static class FootContacts
{
    private const float HighestMetres = 0.035f, TouchingMetres = 0.005f;

    // In metres a second. A runner's planted foot is captured less exactly, so the limit grows with the body's speed.
    private const float FastestAtRest = 0.45f, ShareOfBodySpeed = 0.17f;

    // A foot that alone carries the body may seem to move this fast, and still be planted.
    private const float FastestOnlySupport = 1.2f;

    /// <param name="mustBeStill">Whether a foot that slides under the body's weight is left to slide.</param>
    /// <returns>[leg][frame]</returns>
    public static bool[][] Find(MotionClip clip, bool mustBeStill = false)
    {
        var feet = Leg.Both.Select(leg => Measure(clip, leg)).ToArray();
        static bool Resting(Sample foot) =>
            foot.Height < HighestMetres && foot.Speed < FastestAtRest + ShareOfBodySpeed * foot.BodySpeed;
        return [.. feet.Select((foot, side) => MedianFiltered([.. foot.Zip(feet[1 - side], (own, other) =>
            Resting(own)
            || (!mustBeStill && own is { Height: < TouchingMetres, Speed: < FastestOnlySupport } && !Resting(other)))]))];
    }

    private static Sample[] Measure(MotionClip clip, Leg leg)
    {
        var ankles = Array.ConvertAll(clip.Frames, pose => clip.Skeleton.ForwardKinematics(pose)[leg.Ankle]);
        return [.. ankles.Select((ankle, frame) =>
        {
            // The stiller side counts, so that a contact keeps its first and last frame.
            var slip = new[] { frame - 1, frame + 1 }.Where(other => other >= 0 && other < ankles.Length)
                .Select(other => clip.Skeleton.Slip(leg, ankle, ankles[other]).Length()).DefaultIfEmpty().Min();
            var travel = (clip.Frames[frame].Root - clip.Frames[Math.Max(frame - 1, 0)].Root) with { Y = 0 };
            const float rate = MotionClip.FramesPerSecond;
            return new Sample(clip.Skeleton.SoleHeight(leg, ankle), slip * rate, travel.Length() * rate);
        })];
    }

    /// <summary>A median filter over three frames: one that disagrees with both of its neighbours is noise.</summary>
    private static bool[] MedianFiltered(bool[] found) =>
    [
        .. found.Select((planted, frame) =>
            frame > 0 && frame + 1 < found.Length && found[frame - 1] == found[frame + 1] ? found[frame - 1] : planted),
    ];

    private readonly record struct Sample(float Height, float Speed, float BodySpeed);
}
