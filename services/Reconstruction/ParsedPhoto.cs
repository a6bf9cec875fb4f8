using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>One photo of a person, read pixel by pixel.</summary>
/// <param name="Matte">The person alone.</param>
/// <param name="WithBelongings">The same with whatever they hold.</param>
internal sealed record ParsedPhoto(PersonCrop Subject, Matte Matte, Matte WithBelongings, LabelMap Labels)
{
    public FaceFit? Face { get; init; }

    /// <summary>For training: the way to a second camera. Only surface that faces it too is read.</summary>
    public Vector3? AlsoSeenFrom { get; init; }

    public Facing Facing => Subject.Person.FacesAway ? Facing.Back : Facing.Front;

    public static ParsedPhoto Of(
        PhotoInput portrait, PersonDetection person, IReadOnlyList<PersonDetection> neighbours, HumanParser parser,
        CancellationToken cancel)
    {
        var subject = new PersonCrop(portrait.Photo, person);
        var given = portrait.Mask is { } mask ? new Matte(GivenMask.On(subject, mask).DepthInside()) : null;
        var chances = parser.Parse(subject);
        var covered = InstanceSeparation.Part(subject, neighbours, chances);
        cancel.ThrowIfCancellationRequested();
        var (labels, whole) = LabelMap.Enlarge(subject, chances, given ?? Matte.OfCutOut(subject));
        Straps.Find(subject, labels);
        if ((portrait.Facing ?? FacingOf(subject, labels)) is { } facing && facing == Facing.Back != person.FacesAway)
            subject = new(portrait.Photo, person.TurnedAway());
        return new(subject, given ?? whole.Without(labels, covered), whole, labels) { Face = FaceFit.Of(subject, labels) };
    }

    /// <summary>
    /// BlazePose tells a front from a back largely by the colour of skin, and so errs on a grey or tinted photo. The parser
    /// knows a face from hair without it.
    /// </summary>
    /// <returns>Null where the head does not settle it: in profile, or with no hair to compare.</returns>
    private static Facing? FacingOf(PersonCrop subject, LabelMap labels)
    {
        // Metres: shoulders that look narrower are seen side on; then the middle of a face, and a head with its hair.
        const float SideOnShoulders = 0.17f, FaceRadius = 0.05f, HeadRadius = 0.16f;

        // Shares: of the middle of the head that are face, and of all round it that are hair or a hat.
        const float Face = 0.65f, NoFace = 0.08f, SomeHair = 0.06f;
        if (Vector2.Distance(subject[LeftShoulder], subject[RightShoulder]) < SideOnShoulders * PersonCrop.PixelsPerMetre)
            return null;
        var middle = (subject[LeftEar] + subject[RightEar] + 2 * subject[Nose]) / 4;
        float Share(float metres, Func<Label, bool> wanted) => labels.Where(label => label != Label.Scene)
            .Where(pixel => Vector2.Distance(pixel, middle) < metres * PersonCrop.PixelsPerMetre)
            .Select(pixel => wanted(labels.At(pixel)) ? 1f : 0).DefaultIfEmpty().Average();
        return Share(FaceRadius, label => label is Label.Skin or Label.Glasses) switch
        {
            > Face when Share(HeadRadius, label => label is Label.Hair or Label.Hat) > SomeHair => Facing.Front,
            < NoFace when Share(FaceRadius, label => label == Label.Hair) > Face => Facing.Back,
            _ => null,
        };
    }
}
