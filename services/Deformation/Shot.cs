using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// A clip as one avatar performs it, with its camera. Planning sees the whole clip; frames then come in any order.
/// </summary>
internal sealed class Shot
{
    // A long run covers kilometres, where floats are too coarse for a face. Each frame is moved back by whole steps of this.
    private const float OriginGridMetres = 64;

    private readonly Deformer deformer;
    private readonly CameraTrack cameras;
    private readonly int fps;

    private Shot(Avatar avatar, MotionClip performance, CameraTrack cameras, int fps)
    {
        (deformer, Performance, this.cameras, this.fps) = (new(avatar), performance, cameras, fps);
    }

    /// <summary>The clip on the avatar's skeleton, with its feet planted and its arms clear of the body.</summary>
    public MotionClip Performance { get; }

    public static Shot Plan(
        Avatar avatar, MotionClip clip, int frameCount, int fps, int width, int height, Staging staging = default)
    {
        // A video that starts on the photo was tracked with the avatar's own body, through the photo's own camera. Its
        // limbs are already where the picture has them, so it is only set on the floor, and the camera goes with it.
        var isOwn = staging is { IsCopied: true, InPhoto: true } && clip.Skeleton.Rest.SequenceEqual(avatar.Rig.Skeleton.Rest);
        var floor = isOwn ? FloorLine.Under(clip, Outline.Of(avatar.Rig)) : null;
        var poses = floor is null ? Perform(avatar, clip, staging) : clip.Lowered(floor).Frames;

        var shown = Math.Clamp((int)Math.Ceiling((frameCount - 1.0) * MotionClip.FramesPerSecond / fps) + 1, 1, poses.Length);
        var performance = new MotionClip(avatar.Rig.Skeleton, poses[..shown], clip.LeadInFrames);
        var cameras = staging.InPhoto
            ? PhotoFraming.Plan(avatar, performance, width, height, keepsPath: staging.IsCopied, floor?[..shown])
            : Framing.Plan(avatar, performance, width, height, staging.Camera);
        return new(avatar, performance, cameras, fps);
    }

    /// <summary>Thread-safe.</summary>
    public PosedFrame Frame(int index)
    {
        var seconds = (double)index / fps;
        var (pose, camera) = (Performance.At(seconds), cameras.At(seconds));
        var origin = Vector3.Round(pose.Root / OriginGridMetres) * OriginGridMetres;
        return new(deformer.At(Performance, seconds, origin), camera with { Position = camera.Position - origin });
    }

    private static Pose[] Perform(Avatar avatar, MotionClip clip, Staging staging)
    {
        if (staging.IsCopied)
            clip = staging.InPhoto ? clip.Grounded() : clip.Grounded().Unwound();
        var poses = Retargeter.Retarget(clip, avatar);
        if (!staging.IsCopied)
            HeadTurn.Apply(poses, clip, avatar);
        FootPlanter.Apply(poses, clip, avatar.Rig, staging);
        ArmClearance.Apply(poses, clip, avatar);
        return poses;
    }
}
