using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>Refuses a photo that cannot give a watchable avatar, and warns of one that gives a poorer one.</summary>
internal static class Suitability
{
    // The crop's side is about 1.28 times a person's standing height.
    private const float HeightPerCropSide = 0.78f;

    // A shorter person's face is only a few pixels.
    private const int MinHeightPixels = 120;

    // A shorter person is visibly enlarged in the video.
    private const int SharpHeightPixels = 300;

    // Sines of the yaw at which a body is side on, and a face is in profile.
    private const float SideOn = 0.8f, Profile = 0.85f;

    // A landmark with no more visibility than this is hidden.
    private const float Faint = 0.3f;

    // A handbag hides a smaller share of the trunk than this.
    private const float MuchHidden = 0.16f;

    // A sound fit has a larger AgreeingShare than this.
    private const float MinAgreement = 0.9f;

    // A vertex this near outside the matte counts as lying on its edge.
    private const float BesidePixels = 8;

    public static BadInputException NoPerson(Photo photo) =>
        new(ErrorCodes.NoPerson, $"No person was found in {photo.Name}; use a photo that shows one person from head to toe.");

    /// <summary>Whether the legs are out of the photo, or hidden in it.</summary>
    public static bool IsHalfBody(Photo photo, PersonDetection person) =>
        !Shows(photo, person, LeftKnee)
        // A long skirt hides the knees too, but it is part of the person.
        || ((int[])[LeftKnee, RightKnee, LeftAnkle, RightAnkle]).Select(index => person.Landmarks[index]).ToArray() is var legs
        && legs.All(joint => joint.Visibility <= Faint)
        && legs.Count(joint => person.MaskLogit(joint.Position) > 0) <= legs.Length / 2;

    /// <returns>Warnings.</returns>
    public static List<string> Check(Photo photo, PersonDetection person)
    {
        // The lower ribs and the elbows lie at this share of the way from the shoulders to the hips.
        const float Midriff = 0.6f;
        Vector2 Middle(int left) => (person.Landmarks[left].Position + person.Landmarks[Opposite(left)].Position) / 2;
        if (!IsInFrame(photo, Vector2.Lerp(Middle(LeftShoulder), Middle(LeftHip), Midriff)))
            throw Unusable(
                $"{photo.Name} shows only the person's head and shoulders; use a photo with the whole body in it, "
                + "or at least down to the waist.");

        var height = (int)(person.NextCrop.Side * HeightPerCropSide) * photo.FullHeight / photo.Picture.Height;
        if (height < MinHeightPixels)
            throw Unusable(
                $"The person in {photo.Name} is only about {height} pixels tall; "
                + $"use a photo in which they are at least {MinHeightPixels}, and ideally 1,000.");

        var half = IsHalfBody(photo, person);
        return Applying(
            (half, "The photo shows only the upper body, so the video is framed to that. A photo from head to toe shows more."),
            (
                !half && !Shows(photo, person, LeftAnkle),
                "The feet are outside the photo, so the lower legs and shoes are a guess."),
            (height < SharpHeightPixels, $"The person is only about {height} pixels tall, so the video will look soft."));
    }

    /// <returns>Warnings about how much had to be guessed.</returns>
    public static List<string> Review(AvatarFit fit) => Applying(
        (!fit.FaceSeen, "The photo does not show the face, so a plain one is drawn. One from the front works best."),
        (fit.FaceSeen && MathF.Abs(fit.Body.Forward.X) > SideOn,
            "The photo shows the person from the side, so much of their front is a guess. One from the front works best."),
        (fit.FaceSeen && MathF.Abs(fit.Body.Forward.X) <= SideOn && MathF.Abs(fit.Body.Gaze.X) > Profile,
            "The face is in profile, so its far half is a guess. A photo that looks at the camera works best."),
        (HiddenShare(fit) > MuchHidden,
            "Something hides much of the person, so their clothes there are a guess. "
            + "A photo with nothing in front of them works best."),
        (AgreeingShare(fit) < MinAgreement,
            "The fitted body does not match the person well, so the video may show faults. "
            + "A photo in which they stand clear of other things, with arms a little apart, works best."));

    /// <summary>The share of the fitted trunk that lies behind a carried thing or a neighbour.</summary>
    public static float HiddenShare(AvatarFit fit) =>
        InPicture(fit, part => part.IsBody()).Average(point => fit.Matte.Hidden.At(point.Pixel) ? 1f : 0);

    /// <summary>The share of the fitted body that lies on or beside a label which that part may have, or is hidden.</summary>
    public static float AgreeingShare(AvatarFit fit) => InPicture(fit, part => part.IsBody() || part.IsArm())
        .Average(point => fit.Matte.Hidden.At(point.Pixel) || fit.Parsed.Labels.At(point.Pixel) is var label
            && (point.Part.MayShow(label) || label == Label.Hair
                || fit.Matte.Distance.At(point.Pixel) is > -BesidePixels and <= 0)
                ? 1f
                : 0);

    private static IEnumerable<(BodyPart Part, Vector2 Pixel)> InPicture(AvatarFit fit, Func<BodyPart, bool> wanted) =>
        fit.Mesh.Parts.Zip(fit.Mesh.Rig.Skin(fit.Body.Pose))
            .Select(pair => (Part: pair.First, Pixel: fit.Camera.Project(pair.Second).AsVector2()))
            .Where(point => wanted(point.Part) && fit.Matte.Distance.Contains(point.Pixel)).DefaultIfEmpty();

    private static List<string> Applying(params (bool Applies, string Text)[] warnings) =>
        [.. warnings.Where(warning => warning.Applies).Select(warning => warning.Text)];

    private static bool IsInFrame(Photo photo, Vector2 at) =>
        at.X >= 0 && at.Y >= 0 && at.X < photo.Picture.Width && at.Y < photo.Picture.Height;

    private static bool Shows(Photo photo, PersonDetection person, int left) =>
        IsInFrame(photo, person.Landmarks[left].Position) || IsInFrame(photo, person.Landmarks[Opposite(left)].Position);

    private static BadInputException Unusable(string message) => new(ErrorCodes.PersonUnusable, message);
}
