using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>A photo and its largest person, turned upright if it has lost its rotation tag.</summary>
/// <param name="QuarterTurns">How far it was turned, clockwise.</param>
/// <param name="People">How many people the detector is sure of.</param>
internal sealed record UprightPhoto(Photo Photo, int QuarterTurns, PersonDetection? Person, int People)
{
    // A detection this clear is accepted. A person on their side can also give an unclear, upright skeleton.
    private const float SureClarity = 0.6f;

    // A detection in a rotated photo must be this much clearer than the unrotated one to be preferred.
    private const float ClarityMargin = 0.1f;

    // Cosines: a trunk within about 35° of an axis lies along it, and an upper arm within 60° of the trunk hangs.
    private const float AlongAxis = 0.82f, Hanging = 0.5f;

    public string? Warning => QuarterTurns == 0
        ? null
        : $"The person was {(QuarterTurns == 2 ? "upside down" : "on their side")}, so the photo was turned upright.";

    public static UprightPhoto Find(PoseEstimator estimator, Photo photo, CancellationToken cancel)
    {
        var person = estimator.Find(photo.Picture, out var people, cancel);
        var asSaved = new UprightPhoto(photo, 0, person, people);
        var clearest = person;
        if (person is not { HeatmapPeak: >= SureClarity })
        {
            var other = estimator.FindTurned(photo.Picture, cancel);
            if (other?.HeatmapPeak > (person is null ? 0 : person.HeatmapPeak + ClarityMargin))
                clearest = other;
        }

        if (clearest is null || TurnsToStand(clearest) is not (> 0 and var turns))
            return asSaved with { Person = person ?? clearest };
        // Detecting again gives exactly the result of a photo that was saved upright.
        var turned = photo.Turned(turns);
        return estimator.Find(turned.Picture, out people, cancel) is { } standing && TurnsToStand(standing) == 0
            ? new(turned, turns, standing, people)
            : asSaved with { Person = clearest };
    }

    /// <summary>A mask was drawn on the photo as it was saved, unless only the upright photo has its shape.</summary>
    public Photo Matching(Photo mask) =>
        QuarterTurns % 2 == 1 && Math.Sign(mask.FullWidth - mask.FullHeight) * Math.Sign(Photo.FullWidth - Photo.FullHeight) > 0
            ? mask
            : mask.Turned(QuarterTurns);

    /// <summary>0 also for someone who really is bending over, lying down or standing on their hands.</summary>
    private static int TurnsToStand(PersonDetection person)
    {
        Vector2 Middle(int left) => (person.Landmarks[left].Position + person.Landmarks[Opposite(left)].Position) / 2;
        Vector2 Direction(int from, int to) => Vector2.Normalize(Middle(to) - Middle(from));

        // Where down is in the picture as it was saved, if it needs one, two or three turns.
        Vector2[] downs = [Vector2.UnitX, -Vector2.UnitY, -Vector2.UnitX];
        var trunk = Direction(LeftShoulder, LeftHip);
        var turns = 1 + Array.FindIndex(downs, down => Vector2.Dot(trunk, down) > AlongAxis);
        if (turns == 0)
            return 0;

        var legs = Direction(LeftHip, LeftAnkle);
        var isBending = legs.Y > Math.Max(Vector2.Dot(legs, downs[turns - 1]), AlongAxis);
        var shoulders = person.Landmarks[LeftShoulder].World - person.Landmarks[RightShoulder].World;
        var isSideOn = Math.Abs(Vector3.Normalize(shoulders).Z) > AlongAxis;
        var arms = Vector2.Dot(Direction(LeftShoulder, LeftElbow), trunk);
        // Someone on the floor is seen from the side, and their arms prop them up or reach ahead.
        var isOnTheFloor = turns == 2 ? arms < -Hanging : isSideOn && arms < Hanging;
        return isBending || isOnTheFloor ? 0 : turns;
    }
}
