using Reenact.Contracts;

namespace Reenact.Deformation;

/// <summary>How a clip is to be performed and filmed. The default is a generated action in the studio.</summary>
/// <param name="Camera">Null for whichever keeps the whole body in view and large.</param>
/// <param name="InPhoto">Whether the person moves in their own photo, seen by its camera.</param>
/// <param name="IsCopied">Whether the clip was tracked in a video, or came from a BVH file.</param>
/// <param name="Loops">Whether its end flows into its start.</param>
internal readonly record struct Staging(
    CameraMove? Camera = null, bool InPhoto = false, bool IsCopied = false, bool Loops = false)
{
    public static Staging For(Job job) =>
        new(job.Options.Camera, job.Options.Background == Backgrounds.Photo, job.Files.ContainsKey(JobFields.Motion))
        {
            Loops = job.Options is { Loop: true, ReturnsToPhoto: false },
        };
}
