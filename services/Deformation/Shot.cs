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

    private readonly Lazy<Deformer> _deformer;
    private readonly CameraTrack _cameras;
    private readonly int _fps;

    // The performance with a loop's margins, and the time at which the video starts in it.
    private readonly MotionClip _filmed;
    private readonly double _opening;

    private Shot(Lazy<Deformer> deformer, MotionClip performance, MotionClip filmed, CameraTrack cameras, int fps)
    {
        (_deformer, Performance, _filmed, _cameras, _fps) = (deformer, performance, filmed, cameras, fps);
        _opening = (filmed.Frames.Length - performance.Frames.Length) / 2.0 / MotionClip.FramesPerSecond;
    }

    /// <summary>The clip on the avatar's skeleton, with its feet planted and its arms clear of the body.</summary>
    public MotionClip Performance { get; }

    /// <param name="deformer">This avatar's, if an earlier shot has one.</param>
    public static Shot Plan(
        Avatar avatar, MotionClip clip, int frameCount, int fps, int width, int height, Staging staging = default,
        Lazy<Deformer>? deformer = null)
    {
        deformer ??= new(() => new(avatar));
        if (staging.Loops)
        {
            var loop = new LoopPadding((double)frameCount / fps);
            var oneCycle = Perform(avatar, clip, staging, loop);
            var filmed = loop.WithMargins(oneCycle);
            return new(deformer, oneCycle, filmed, Framing.Plan(avatar, filmed, width, height, staging.Camera, loop), fps);
        }

        // A path that is walked cycle after cycle would lead too far to come back from.
        var keepsPath = staging is { IsCopied: true, InPhoto: true } && !(clip.Returns && CameraPath.Travels(clip));
        // A video that starts on the photo was tracked with the avatar's own body, through the photo's own camera. Its
        // limbs are already where the picture has them, so it is only set on the floor, and the camera goes with it.
        var isOwn = keepsPath && clip.Skeleton.Rest.SequenceEqual(avatar.Rig.Skeleton.Rest);
        var floor = isOwn ? FloorEstimation.Under(clip, ExtremeVertices.Of(avatar.Rig)) : null;
        var poses = floor is null ? Perform(avatar, clip, staging, loop: null).Frames : clip.Lowered(floor).Frames;

        var shown = Math.Clamp((int)Math.Ceiling((frameCount - 1.0) * MotionClip.FramesPerSecond / fps) + 1, 1, poses.Length);
        var performance = clip with { Skeleton = avatar.Rig.Skeleton, Frames = poses[..shown] };
        var cameras = staging.InPhoto
            ? PhotoFraming.Plan(avatar, performance, width, height, keepsPath, floor?[..shown])
            : Framing.Plan(avatar, performance, width, height, staging.Camera);
        return new(deformer, performance, performance, cameras, fps);
    }

    /// <summary>Thread-safe.</summary>
    public PosedFrame Frame(int index) => Batch([index])[0];

    /// <summary>Consecutive frames, on every core.</summary>
    public PosedFrame[] Frames(int first, int count, CancellationToken cancel)
    {
        var frames = new PosedFrame[count];
        var options = new ParallelOptions { CancellationToken = cancel, MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.ForEach(Enumerable.Range(first, count).Chunk(PointBatch.Count).ToArray(), options, batch =>
            Batch(batch).CopyTo(frames, batch[0] - first));
        return frames;
    }

    /// <summary>The clip on an avatar's skeleton, with no camera.</summary>
    public static MotionClip Perform(Avatar avatar, MotionClip clip, Staging staging, LoopPadding? loop)
    {
        if (loop is not null)
            return loop.WithoutMargins(Perform(avatar, loop.WithMargins(clip), staging, loop: null));
        if (staging.IsCopied)
            clip = staging.InPhoto ? clip.OnItsFloor() : clip.OnItsFloor().WithRootMotion();
        var poses = Retargeter.Retarget(clip, avatar);
        if (!staging.IsCopied)
            HeadTurn.Apply(poses, clip, avatar);
        FootPlanter.Apply(poses, clip, avatar.Rig, staging);
        ArmClearance.Apply(poses, clip, avatar);
        return clip with { Skeleton = avatar.Rig.Skeleton, Frames = poses };
    }

    private PosedFrame[] Batch(int[] indices)
    {
        Vector3 OriginAt(double seconds) => Vector3.Round(_filmed.At(seconds).Root / OriginGridMetres) * OriginGridMetres;
        var samples = indices.Select(index => _opening + (double)index / _fps)
            .Select(seconds => (Seconds: seconds, Origin: OriginAt(seconds))).ToArray();
        return [.. _deformer.Value.At(_filmed, samples).Zip(samples, (vertices, sample) =>
        {
            var camera = _cameras.At(sample.Seconds);
            return new PosedFrame(vertices, camera with { Position = camera.Position - sample.Origin },
                Deformer.ResidualWeight(_filmed, (float)sample.Seconds));
        })];
    }
}
