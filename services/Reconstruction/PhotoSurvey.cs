using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Perception;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Processing;

namespace Reenact.Reconstruction;

/// <summary>Says who is in a photo, as <see cref="AvatarBuilder"/> would find and number them, without fitting anyone.</summary>
internal static class PhotoSurvey
{
    private const int PreviewSidePixels = 900;

    // The bounding box's margins, as shares of the crop's side. Landmarks lie inside the body, and none is above the eyes.
    private const float BodyMargin = 0.035f, HeadMargin = 0.075f;

    public static PhotoFindings Of(JobId check, Photo saved, PoseEstimator estimator, CancellationToken cancel)
    {
        var upright = UprightPhoto.Find(estimator, saved, cancel);
        var (photo, _, largest, count) = upright;
        var people = count > 1 ? estimator.FindAll(photo.Picture, cancel) : largest is null ? [] : [largest];
        var found = people.Select((person, index) => Describe(photo, person, index + 1, upright.Warning)).ToList();
        var best = found.OrderBy(person => person.Error is not null)
            .ThenByDescending(person => PersonChoice.Prominence(people[person.Number - 1])).FirstOrDefault();
        return new(
            $"{check}", photo.FullWidth, photo.FullHeight, PreviewOf(photo.Picture), found,
            count > 1 && best is { Error: null } ? best.Number : null,
            best is null ? JobError.From(Suitability.NoPerson(photo)) : best.Error);
    }

    private static FoundPerson Describe(Photo photo, PersonDetection person, int number, string? turnWarning)
    {
        var size = new Vector2(photo.Picture.Width, photo.Picture.Height);
        Vector2 Normalised(Vector2 pixel) => Vector2.Clamp(pixel / size, Vector2.Zero, Vector2.One);
        var points = Array.ConvertAll(person.Landmarks, landmark => landmark.Position);
        var low = Normalised(points.Aggregate(Vector2.Min) - person.NextCrop.Side * new Vector2(BodyMargin, HeadMargin));
        var high = Normalised(points.Aggregate(Vector2.Max) + person.NextCrop.Side * new Vector2(BodyMargin));
        var found = new FoundPerson(
            number, new(Rounded(low.X), Rounded(low.Y), Rounded(high.X - low.X), Rounded(high.Y - low.Y)),
            Array.ConvertAll(person.Landmarks, landmark =>
                (double[])
                [
                    Rounded(landmark.Position.X / size.X), Rounded(landmark.Position.Y / size.Y), Rounded(landmark.Visibility),
                ]),
            turnWarning is null ? [] : [turnWarning], null);
        try
        {
            return found with { Warnings = [.. found.Warnings, .. Suitability.Check(photo, person)] };
        }
        catch (BadInputException unusable)
        {
            return found with { Error = JobError.From(unusable) };
        }
    }

    /// <summary>Browsers cannot show every format that is accepted.</summary>
    private static string PreviewOf(Picture picture)
    {
        var scale = Math.Min(1, (double)PreviewSidePixels / Math.Max(picture.Width, picture.Height));
        int Side(int pixels) => Math.Max(1, (int)Math.Round(pixels * scale));
        using var image = picture.AsImage();
        using var small = image.Clone(
            copy => copy.Resize(Side(picture.Width), Side(picture.Height)).BackgroundColor(Color.Silver));
        return small.ToBase64String(JpegFormat.Instance);
    }

    private static double Rounded(float share) => Math.Round(share, 4);
}
