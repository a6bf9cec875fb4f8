using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction;

/// <summary>Turns a photo into an avatar. Thread-safe; loads its models on first use.</summary>
internal sealed class AvatarBuilder
{
    /// <summary>A larger photo adds nothing that the texture keeps.</summary>
    public const int LongestPhotoSide = 3072;

    private readonly PoseEstimator estimator = new();
    private readonly Lazy<FittedModel> model = new(() => new(BodyModel.Installed));

    /// <summary>Checks REENACT_SMPL's file at once, so that a wrong one stops the program and not its first job.</summary>
    public AvatarBuilder() => _ = BodyModel.Version;

    /// <summary>Changes with the body and with any code that shapes an avatar, so a cached one is never stale.</summary>
    public static string ModelVersion =>
        BodyModel.Version + string.Concat(
            ((Type[])[typeof(AvatarBuilder), typeof(PoseEstimator), typeof(BodyModel), typeof(Picture)]).Select(type =>
                type.Module.ModuleVersionId.ToString("N")[..8]));

    public Avatar Build(Photo photo, CancellationToken cancel) => Reconstruct(photo, cancel).Avatar;

    public Avatar Build(Portrait portrait, CancellationToken cancel) => Build(portrait.Photo, cancel);

    public Inspection Inspect(Photo photo, CancellationToken cancel)
    {
        var (likeness, avatar) = Reconstruct(photo, cancel);
        return Inspection.Of(likeness, avatar);
    }

    public (Likeness Likeness, Avatar Avatar) Reconstruct(Photo photo, CancellationToken cancel)
    {
        var person = estimator.Find(photo.Picture, out var people, cancel) ?? throw Suitability.NoPerson(photo);
        var warnings = Suitability.Check(photo, person, people);
        var likeness = Likeness.Of(new(photo, person), model.Value, cancel);
        return (likeness, likeness.ToAvatar(warnings));
    }
}
