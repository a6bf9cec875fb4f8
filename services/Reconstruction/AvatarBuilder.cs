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

    // A photo that gives only a pose needs no detail for a texture.
    private const int LongestPoseSide = 1024;

    private readonly PoseEstimator _estimator = new();
    private readonly Lazy<HumanParser> _parser = new(() => new());
    private readonly Lazy<FittedModel> _model = new(() => new(BodyModel.Installed));

    /// <summary>Checks REENACT_SMPL's file at once, so that a wrong one stops the program and not its first job.</summary>
    public AvatarBuilder() => _ = BodyModel.Version;

    /// <summary>Changes with the body and with any code that shapes an avatar, so a cached one is never stale.</summary>
    public static string ModelVersion =>
        BodyModel.Version + string.Concat(
            ((Type[])[typeof(AvatarBuilder), typeof(PoseEstimator), typeof(BodyModel), typeof(Picture)]).Select(type =>
                type.Module.ModuleVersionId.ToString("N")[..8]));

    public static Photo Decode(byte[] file, string name) => PhotoReader.Read(file, name, LongestPhotoSide);

    public Avatar Build(Photo photo, CancellationToken cancel) => Build(new PhotoInput(photo), cancel);

    public Avatar Build(PhotoInput input, CancellationToken cancel) => Reconstruct(input, cancel).Avatar;

    public PhotoFindings Survey(JobId check, Photo photo, CancellationToken cancel) =>
        PhotoSurvey.Of(check, photo, _estimator, cancel);

    /// <summary>The pose in a photo, or in a BVH file's last frame.</summary>
    public Pose FindPose(byte[] file, string name, CancellationToken cancel) => MotionFile.IsBvh(file, name)
        ? MotionFile.LastPose(file, name)
        : Build(PhotoReader.Read(file, name, LongestPoseSide), cancel).PhotoPose;

    public Inspection Inspect(PhotoInput input, CancellationToken cancel)
    {
        var (fit, avatar) = Reconstruct(input, cancel);
        return Inspection.Of(fit, avatar);
    }

    public (AvatarFit Fit, Avatar Avatar) Reconstruct(Photo photo, CancellationToken cancel) =>
        Reconstruct(new PhotoInput(photo), cancel);

    /// <summary>Detects the person, and labels their pixels (human parsing).</summary>
    public (ParsedPhoto Parsed, int QuarterTurns) Parse(PhotoInput input, List<string> warnings, CancellationToken cancel)
    {
        var upright = UprightPhoto.Find(_estimator, input.Photo, cancel);
        input = input with { Photo = upright.Photo, Mask = input.Mask is { } mask ? upright.Matching(mask) : null };
        if (upright.Warning is { } turned)
            warnings.Add(turned);
        var (person, neighbours) = PersonChoice.Choose(_estimator, upright, input.Person, warnings, cancel);
        warnings.AddRange(Suitability.Check(input.Photo, person));
        return (ParsedPhoto.Of(input, person, neighbours, _parser.Value, cancel), upright.QuarterTurns);
    }

    public (AvatarFit Fit, Avatar Avatar) Reconstruct(PhotoInput input, CancellationToken cancel)
    {
        List<string> warnings = [];
        var (front, quarterTurns) = Parse(input, warnings, cancel);
        var fit = Fit(front, input, cancel);
        var avatar = fit.ToAvatar([.. warnings, .. Suitability.Review(fit)]);
        return (fit, avatar with { PhotoQuarterTurns = quarterTurns });
    }

    public AvatarFit Fit(ParsedPhoto front, PhotoInput input, CancellationToken cancel) =>
        AvatarFit.Of(front, input.Back is { } back ? FromBehind(back, cancel) : null, input, _model.Value, cancel);

    private ParsedPhoto FromBehind(Photo saved, CancellationToken cancel)
    {
        var (photo, _, found, _) = UprightPhoto.Find(_estimator, saved, cancel);
        var person = found ?? throw Suitability.NoPerson(photo);
        Suitability.Check(photo, person);
        return ParsedPhoto.Of(new(photo), person, [], _parser.Value, cancel);
    }
}
