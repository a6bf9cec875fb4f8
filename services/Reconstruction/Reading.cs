using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>One photo of a person, read pixel by pixel.</summary>
/// <param name="Matte">The person alone.</param>
/// <param name="WithBelongings">The same with whatever they hold.</param>
internal sealed record Reading(Subject Subject, Matte Matte, Matte WithBelongings, Labels Labels)
{
    public static Reading Of(Photo photo, PersonDetection person, Photo? mask, Parser parser, CancellationToken cancel)
    {
        var subject = new Subject(photo, person);
        var given = mask is null ? Matte.OfCutOut(subject) : new(GivenMask.On(subject, mask).DepthInside());
        var matte = given ?? Matte.Estimate(subject);
        cancel.ThrowIfCancellationRequested();
        var labels = parser.Parse(subject, matte);
        if (IsFacingWrongly(subject, labels))
        {
            subject = new(photo, person.TurnedAway());
            labels = parser.Parse(subject, matte);
        }

        return new(subject, given ?? matte.Without(labels, subject), matte, labels);
    }

    /// <summary>The landmark network may take a back for a front, and then puts a face where there is only hair.</summary>
    private static bool IsFacingWrongly(Subject subject, Labels labels) =>
        !subject.FacesAway
        && (from eye in (int[])[LeftEye, RightEye]
            from end in (int[])[LeftMouth, RightMouth, Nose]
            from along in (float[])[0, 0.3f, 0.6f]
            select labels.At(Vector2.Lerp(subject[eye], subject[end], along))).All(label => label == Label.Hair);
}
