using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>One photo of a person after human parsing: their crop, its mattes and a label for each pixel.</summary>
/// <param name="Matte">The person alone.</param>
/// <param name="WithBelongings">The same with whatever they hold.</param>
internal sealed record ParsedPhoto(PersonCrop Crop, Matte Matte, Matte WithBelongings, LabelMap Labels)
{
    public FaceFit? Face { get; init; }

    /// <summary>For training: the direction of a second camera. Only surface that faces it too is textured.</summary>
    public Vector3? AlsoSeenFrom { get; init; }

    public Facing Facing => Crop.Person.FacesAway ? Facing.Back : Facing.Front;

    public static ParsedPhoto Of(
        PhotoInput input, PersonDetection person, IReadOnlyList<PersonDetection> neighbours, HumanParser parser,
        CancellationToken cancel)
    {
        var crop = new PersonCrop(input.Photo, person);
        var givenMatte = input.Mask is { } mask ? new Matte(GivenMask.On(crop, mask).SignedDistance()) : null;
        var probabilities = parser.Parse(crop);
        var covered = InstanceSeparation.Separate(crop, neighbours, probabilities);
        cancel.ThrowIfCancellationRequested();
        var (labels, whole) = LabelMap.Upsample(crop, probabilities, givenMatte ?? Matte.OfCutOut(crop));
        Straps.Find(crop, labels);
        if ((input.Facing ?? FacingOf(crop, labels)) is { } facing && facing == Facing.Back != person.FacesAway)
            crop = new(input.Photo, person.TurnedAway());
        return new(crop, givenMatte ?? whole.Without(labels, covered), whole, labels) { Face = FaceFit.Of(crop, labels) };
    }

    /// <summary>
    /// BlazePose tells a front from a back largely by the colour of skin, and so errs on a grey or tinted photo. The parser
    /// knows a face from hair without it.
    /// </summary>
    /// <returns>Null where the head does not settle it: in profile, or with no hair to compare.</returns>
    private static Facing? FacingOf(PersonCrop crop, LabelMap labels)
    {
        // Shoulders that look narrower than this, in metres, are seen side on.
        const float SideOnShoulders = 0.17f;

        // Radii in metres: the middle of a face, and a head with its hair.
        const float FaceRadius = 0.05f, HeadRadius = 0.16f;

        // Shares of the pixels within FaceRadius, above which a label dominates and below which it is absent.
        const float Dominant = 0.65f, Absent = 0.08f;

        // The least share of the pixels within HeadRadius that must be hair or a hat.
        const float SomeHair = 0.06f;
        if (Vector2.Distance(crop[LeftShoulder], crop[RightShoulder]) < SideOnShoulders * PersonCrop.PixelsPerMetre)
            return null;
        var middle = (crop[LeftEar] + crop[RightEar] + 2 * crop[Nose]) / 4;
        float Share(float metres, Func<Label, bool> wanted) => labels.Where(label => label != Label.Scene)
            .Where(pixel => Vector2.Distance(pixel, middle) < metres * PersonCrop.PixelsPerMetre)
            .Select(pixel => wanted(labels.At(pixel)) ? 1f : 0).DefaultIfEmpty().Average();
        return Share(FaceRadius, label => label is Label.Skin or Label.Glasses) switch
        {
            > Dominant when Share(HeadRadius, label => label is Label.Hair or Label.Hat) > SomeHair => Facing.Front,
            < Absent when Share(FaceRadius, label => label == Label.Hair) > Dominant => Facing.Back,
            _ => null,
        };
    }
}
