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
    private const int LeastHeightPixels = 120, SharpHeightPixels = 300;

    public static BadInputException NoPerson(Photo photo) =>
        new(ErrorCodes.NoPerson, $"No person was found in {photo.Name}; use a photo that shows one person from head to toe.");

    /// <returns>Warnings.</returns>
    public static List<string> Check(Photo photo, PersonDetection person, int people)
    {
        var picture = photo.Picture;
        bool InFrame(int index) =>
            person.Landmarks[index].Position is var at && at.X >= 0 && at.Y >= 0 && at.X < picture.Width && at.Y < picture.Height;
        bool Shows(int left) => InFrame(left) || InFrame(Opposite(left));
        var sureOfLegs = ((int[])[LeftKnee, RightKnee, LeftAnkle, RightAnkle]).Any(index =>
            person.Landmarks[index].Visibility > 0.3f);
        if (!Shows(LeftKnee) || !sureOfLegs)
            throw Unusable(
                $"{photo.Name} shows the person only down to the {(Shows(LeftHip) ? "waist" : "chest")}; "
                + "use a photo with the whole body in it."
            );

        var height = (int)(person.NextCrop.Side * HeightPerCropSide);
        if (height * photo.FullHeight / picture.Height < LeastHeightPixels)
            throw Unusable(
                $"The person in {photo.Name} is only about {height} pixels tall; "
                + $"use a photo in which they are at least {LeastHeightPixels}, and ideally 1,000."
            );

        (bool Applies, string Text)[] warnings =
        [
            (people > 1, "The photo shows several people, and the largest was used. Crop the photo to choose another."),
            (!Shows(LeftAnkle), "The feet are outside the photo, so the lower legs and shoes are a guess."),
            (height < SharpHeightPixels, $"The person is only about {height} pixels tall, so the video will look soft."),
        ];
        return [.. warnings.Where(warning => warning.Applies).Select(warning => warning.Text)];
    }

    private static BadInputException Unusable(string message) => new(ErrorCodes.PersonUnusable, message);
}
