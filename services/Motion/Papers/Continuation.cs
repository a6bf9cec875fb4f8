using Reenact.Body;
using Reenact.Learning;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Goes on from the end of a clip with a paper's predictor. Left to itself a predictor wanders into some other behavior, so of
/// its predictions for each window, the one most like something in the clip's last seconds is kept.
/// </summary>
internal static class Continuation
{
    private const int Predictions = 48, RememberedFrames = 8 * MotionClip.FramesPerSecond;
    private const int ComparedKeyframes = KeyframeTrack.StrideKeyframes + 4;

    // The PCA reconstruction error of the last real frame is added back, and fades out over this many frames.
    private const int SettlingFrames = 20;
    private const float AirborneMetres = 0.07f;

    /// <param name="take">From the second take on, the choice is among fewer predictions, so the takes vary more.</param>
    public static MotionClip Extend(PaperModel model, MotionClip clip, int frameCount, int seed, int take,
        CancellationToken cancel)
    {
        if (clip.Frames.Length >= frameCount)
            return clip;
        var device = TorchRuntime.Start();
        var (body, standard) = (clip.Skeleton, StandardBody.Skeleton);
        Pose[] recent =
            [.. clip.Frames.TakeLast(RememberedFrames).Select(pose => standard.Grounded(Resized(pose, body, standard)))];
        var track = new KeyframeTrack(model.Space, recent, device);

        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        using var random = new Generator((ulong)(uint)seed);
        var remembered = RecentWindows(model.Space, recent);
        while (track.Count * KeyframeFeatures.FramesPerKeyframe < frameCount - clip.Frames.Length)
        {
            cancel.ThrowIfCancellationRequested();
            using var window = NewDisposeScope();
            var past = track.Past();
            var futures = model.DecodeEach(model.SamplePrior(past, take == 0 ? Predictions : Predictions / 4, random), past)[0];
            var distances = Losses.Distance(futures.narrow(1, 0, ComparedKeyframes).unsqueeze(1) - remembered.unsqueeze(0));
            track.Append(futures[distances.min(1).values.argmin().item<long>()]);
        }

        var leaps = recent.Any(pose => standard.Clearance(pose) > AirborneMetres);
        var poses = track.Frames().Played().Select(pose => standard.OnTheFloor(pose, leaps))
            .Select(pose => Resized(pose, standard, body)).ToArray();
        var added = JoinedTo(poses, clip.Frames[^1]).Skip(1).Take(frameCount - clip.Frames.Length);
        return clip with { Frames = [.. clip.Frames, .. added] };
    }

    private static Pose Resized(Pose pose, Skeleton from, Skeleton to)
    {
        var scale = Leg.Both[0].LengthIn(to) / Leg.Both[0].LengthIn(from);
        var sized = pose with { Root = pose.Root * scale };
        return sized.Moved((from.Clearance(pose) * scale - to.Clearance(sized)) * Vector3.UnitY);
    }

    /// <returns>[windows, compared keyframes, features]: every window of the recent frames.</returns>
    private static Tensor RecentWindows(PosePca pca, Pose[] recent)
    {
        var frames = Math.Max(recent.Length, (ComparedKeyframes + 1) * KeyframeFeatures.FramesPerKeyframe);
        var keyframes = pca.Project(KeyframeFeatures.Encode(recent.Latest(frames)));
        return KeyframeFeatures.FacingAs(keyframes.unfold(0, ComparedKeyframes + 1, 1).transpose(1, 2), 0)
            .narrow(1, 1, ComparedKeyframes);
    }

    /// <summary>Makes the first pose exactly the clip's last, and the rest follow on from it.</summary>
    private static IEnumerable<Pose> JoinedTo(Pose[] poses, Pose last) => poses.Select((pose, frame) =>
    {
        var (weight, gap) = (1 - Crossfade.SmootherStep((float)frame / SettlingFrames), last.Root - poses[0].Root);
        return pose.WithAdditive(poses[0], last, weight).Moved(gap with { Y = gap.Y * weight });
    });
}
