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
    private readonly Framing framing;
    private readonly int fps;

    private Shot(Avatar avatar, MotionClip performance, Framing framing, int fps)
    {
        (deformer, Performance, this.framing, this.fps) = (new(avatar), performance, framing, fps);
    }

    /// <summary>The clip on the avatar's skeleton, with its feet planted and its arms clear of the body.</summary>
    public MotionClip Performance { get; }

    public static Shot Plan(Avatar avatar, MotionClip clip, int frameCount, int fps, int width, int height)
    {
        var poses = Retargeter.Retarget(clip, avatar);
        HeadTurn.Apply(poses, clip, avatar);
        FootPlanter.Apply(poses, clip, avatar.Rig);
        ArmClearance.Apply(poses, clip, avatar);

        var shown = (int)Math.Ceiling((frameCount - 1.0) * MotionClip.FramesPerSecond / fps) + 1;
        var performance = new MotionClip(avatar.Rig.Skeleton, poses[..Math.Clamp(shown, 1, poses.Length)], clip.LeadInFrames);
        return new(avatar, performance, new(avatar.Rig, performance, width, height), fps);
    }

    /// <summary>Thread-safe.</summary>
    public PosedFrame Frame(int index)
    {
        var seconds = (double)index / fps;
        var (pose, camera) = (Performance.At(seconds), framing.At(seconds));
        var origin = Vector3.Round(pose.Root / OriginGridMetres) * OriginGridMetres;
        return new(deformer.At(Performance, seconds, origin), camera with { Position = camera.Position - origin });
    }
}
