using System.Text.Json;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Reconstruction;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Lab;

/// <summary>Mean distances from one photo's reference landmarks, as shares of the person's height in it.</summary>
/// <param name="Landmarks">Of our 33 landmarks.</param>
/// <param name="LimbJoints">Of the avatar's shoulders, elbows, wrists, hips, knees and ankles, seen by its camera.</param>
internal sealed record LandmarkScore(string Photo, float Landmarks, float LimbJoints);

/// <summary>Compares reconstruction with another runtime's landmarks for the same photos.</summary>
internal static class LandmarkEvaluation
{
    private static readonly (int Landmark, int Joint)[] LeftLimbs =
    [
        (LeftShoulder, Joint.LeftShoulder), (LeftElbow, Joint.LeftElbow), (LeftWrist, Joint.LeftWrist),
        (LeftHip, Joint.LeftHip), (LeftKnee, Joint.LeftKnee), (LeftAnkle, Joint.LeftAnkle),
    ];

    /// <param name="peopleFolder">Holds photos/NAME.* and landmarks/NAME.json.</param>
    /// <returns>A Markdown table.</returns>
    public static string Run(string peopleFolder, CancellationToken cancel)
    {
        var builder = new AvatarBuilder();
        var scores = Pairs(peopleFolder)
            .Select(pair => Score(builder.Reconstruct(Read(pair.Photo), cancel), pair.Reference))
            .ToList();
        scores.Add(
            new($"Mean of {scores.Count}", scores.Average(score => score.Landmarks), scores.Average(score => score.LimbJoints)));
        var rows = scores.Select(score => $"| {score.Photo} | {100 * score.Landmarks:F2}% | {100 * score.LimbJoints:F2}% |");
        return string.Join('\n', ["| Photo | Landmarks | Fitted limb joints |", "|---|---|---|", .. rows]);
    }

    public static Photo Read(string path) =>
        PhotoReader.Read(File.ReadAllBytes(path), Path.GetFileName(path), AvatarBuilder.LongestPhotoSide);

    public static LandmarkScore Score((AvatarFit Fit, Avatar Avatar) result, string referencePath)
    {
        var (crop, avatar) = (result.Fit.Crop, result.Avatar);
        var reference = ReadReference(referencePath);
        // From the eyes to the lowest toe, which is a little under the true height and so does not flatter.
        var height = reference.Max(point => point.Y) - reference.Min(point => point.Y);
        var joints = avatar.Rig.Skeleton.ForwardKinematics(avatar.PhotoPose);
        var limbs = LeftLimbs.Concat(
            LeftLimbs.Select(limb => (Landmark: Opposite(limb.Landmark), Joint: Joint.Opposites[limb.Joint])));
        return new(
            crop.Photo.Name,
            reference.Select((point, index) => Vector2.Distance(point, crop.ToFullPhoto(crop[index]))).Average() / height,
            limbs.Average(limb => Vector2.Distance(
                reference[limb.Landmark], avatar.PhotoCamera.Project(joints[limb.Joint].Position).AsVector2())) / height);
    }

    private static (string Photo, string Reference)[] Pairs(string folder)
    {
        var photos = Path.Combine(folder, "photos");
        var pairs = (Directory.Exists(photos) ? Directory.GetFiles(photos) : [])
            .Order(StringComparer.Ordinal)
            .Select(photo =>
                (photo, Reference: Path.Combine(folder, "landmarks", Path.GetFileNameWithoutExtension(photo) + ".json")))
            .Where(pair => File.Exists(pair.Reference))
            .ToArray();
        return pairs.Length > 0
            ? pairs
            : throw new BadInputException(
                ErrorCodes.InvalidOption,
                $"{folder} has no photos with landmarks; it needs photos/NAME.jpg and landmarks/NAME.json.");
    }

    private static Vector2[] ReadReference(string path)
    {
        float[]?[]? points;
        try
        {
            points = JsonSerializer.Deserialize<ReferenceFile>(File.ReadAllText(path), JsonSerializerOptions.Web)?.Landmarks;
        }
        catch (JsonException)
        {
            points = null;
        }

        return points?.Length == Count && points.All(point => point?.Length >= 2)
            ? Array.ConvertAll(points, point => new Vector2(point))
            : throw new BadInputException(
                ErrorCodes.InvalidOption,
                $"{path} is not JSON with {Count} landmarks; write it as reenact inspect does.");
    }

    private sealed record ReferenceFile(float[]?[]? Landmarks);
}
