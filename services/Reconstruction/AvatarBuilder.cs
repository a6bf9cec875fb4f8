using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction;

/// <summary>Turns a photo into an avatar. Thread-safe; loads its models on first use.</summary>
internal sealed class AvatarBuilder
{
    /// <summary>A larger photo adds nothing that the texture keeps.</summary>
    public const int LongestPhotoSide = 3072;

    private readonly PoseEstimator estimator = new();
    private readonly Lazy<Parser> parser = new(() => new());
    private readonly Lazy<FittedModel> model = new(() => new(BodyModel.Installed));

    /// <summary>Checks REENACT_SMPL's file at once, so that a wrong one stops the program and not its first job.</summary>
    public AvatarBuilder() => _ = BodyModel.Version;

    /// <summary>Changes with the body and with any code that shapes an avatar, so a cached one is never stale.</summary>
    public static string ModelVersion =>
        BodyModel.Version + string.Concat(
            ((Type[])[typeof(AvatarBuilder), typeof(PoseEstimator), typeof(BodyModel), typeof(Picture)]).Select(type =>
                type.Module.ModuleVersionId.ToString("N")[..8]));

    public static Photo Decode(byte[] file, string name) => PhotoReader.Read(file, name, LongestPhotoSide);

    public Avatar Build(Photo photo, CancellationToken cancel) => Build(new Portrait(photo), cancel);

    public Avatar Build(Portrait portrait, CancellationToken cancel) => Reconstruct(portrait, cancel).Avatar;

    public PhotoFindings Survey(JobId check, Photo photo, CancellationToken cancel) =>
        PhotoSurvey.Of(check, photo, estimator, cancel);

    /// <summary>The pose in a photo, or in a BVH file's last frame.</summary>
    public Pose FindPose(byte[] file, string name, CancellationToken cancel) => MotionFile.IsBvh(file, name)
        ? MotionFile.LastPose(file, name)
        : Build(PhotoReader.Read(file, name, LongestPhotoSide / 3), cancel).PhotoPose;

    public Inspection Inspect(Portrait portrait, CancellationToken cancel)
    {
        var (likeness, avatar) = Reconstruct(portrait, cancel);
        return Inspection.Of(likeness, avatar);
    }

    public (Likeness Likeness, Avatar Avatar) Reconstruct(Photo photo, CancellationToken cancel) =>
        Reconstruct(new Portrait(photo), cancel);

    public (Likeness Likeness, Avatar Avatar) Reconstruct(Portrait portrait, CancellationToken cancel)
    {
        var upright = UprightPhoto.Find(estimator, portrait.Photo, cancel);
        portrait = portrait with { Photo = upright.Photo, Mask = portrait.Mask is { } mask ? upright.Matching(mask) : null };
        List<string> warnings = upright.Warning is { } turned ? [turned] : [];
        var person = Choose(upright, portrait.Person, warnings, cancel);
        warnings.AddRange(Suitability.Check(portrait.Photo, person));
        var front = Reading.Of(portrait.Photo, person, portrait.Mask, parser.Value, cancel);
        var likeness = Likeness.Of(
            front, portrait.Back is { } back ? FromBehind(back, cancel) : null, portrait, model.Value, cancel);
        var avatar = likeness.ToAvatar([.. warnings, .. Suitability.Review(likeness)]);
        return (likeness, avatar with { PhotoQuarterTurns = upright.QuarterTurns });
    }

    private PersonDetection Choose(UprightPhoto upright, int? wanted, List<string> warnings, CancellationToken cancel)
    {
        var photo = upright.Photo;
        if (wanted is not { } number)
        {
            var largest = upright.Person ?? throw Suitability.NoPerson(photo);
            if (upright.People > 1)
                warnings.Add("The photo shows several people, and the largest was used. Choose with --person, from the left.");
            return largest;
        }

        var people = estimator.FindAll(photo.Picture, cancel);
        return people.Count == 0 ? throw Suitability.NoPerson(photo)
            : people.ElementAtOrDefault(number - 1) ?? throw new BadInputException(
                ErrorCodes.InvalidOption,
                $"--person {number} was asked for, but only {people.Count} {(people.Count == 1 ? "person was" : "people were")} "
                + $"found in {photo.Name}; count from 1 at the left.");
    }

    private Reading FromBehind(Photo saved, CancellationToken cancel)
    {
        var (photo, _, found, _) = UprightPhoto.Find(estimator, saved, cancel);
        var person = found ?? throw Suitability.NoPerson(photo);
        Suitability.Check(photo, person);
        return Reading.Of(photo, person, mask: null, parser.Value, cancel);
    }
}
