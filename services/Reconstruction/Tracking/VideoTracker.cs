using Reenact.Body;
using Reenact.Contracts;
using Reenact.Media;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>Turns a video of a person into their motion. Thread-safe; loads its models on first use.</summary>
internal sealed class VideoTracker
{
    // The network sees 256 pixels, and colours are matched at about 7 mm; a larger frame adds only time.
    private const int LongestFrameSide = 960;

    // Frames are skipped evenly until the rate is no higher than this.
    private const double HighestFramesPerSecond = 31;

    // A shorter loss passes unseen.
    private const double NoticedLossSeconds = 0.4;

    private readonly PoseEstimator _estimator = new();
    private readonly Lazy<FittedModel> _model = new(() => new(BodyModel.Installed));

    /// <param name="seconds">How much of the video is wanted, from its start.</param>
    public Track Track(VideoFile video, Avatar avatar, double seconds, CancellationToken cancel)
    {
        var rate = video.FramesPerSecond / Math.Ceiling(video.FramesPerSecond / HighestFramesPerSecond);
        var wanted = (int)Math.Ceiling(seconds * rate) + 1;
        var follower = new PersonFollower(_estimator, rate, cancel);
        var known = new List<(int Index, Pose Pose)>();
        var (tracked, tracker, withoutLegs) = (default(TrackedBody), default(BodyTracker), 0);
        foreach (var observation in follower.Follow(video.Frames(rate, LongestFrameSide, cancel).Take(wanted)))
        {
            cancel.ThrowIfCancellationRequested();
            tracked ??= TrackedBody.For(_model.Value, avatar, observation);
            known.Add((observation.Index, tracker?.Next(observation) ?? tracked.Start));
            tracker ??= new(tracked, observation, rate);
            withoutLegs += observation.Confidence(LeftAnkle) + observation.Confidence(RightAnkle) == 0 ? 1 : 0;
        }

        if (tracked is null)
            throw new BadInputException(
                ErrorCodes.NoPerson,
                $"No person was found in the first {follower.FrameCount / rate:0.#} s of {video.Name}; " +
                "use a video that shows one person from head to toe from its start.");

        var skeleton = tracked.Rig.Skeleton;
        var poses = AccelerationLimiter.Apply(GapFilling.Apply(known, follower.FrameCount), rate);
        poses = CatmullRomResampling.Apply(BilateralPoseFilter.Apply(poses, skeleton, rate), rate);
        var lostSeconds = (follower.FrameCount - known.Count) / rate;
        (bool Applies, string Text)[] warnings =
        [
            (lostSeconds > NoticedLossSeconds,
                $"The person in {video.Name} could not be seen for {lostSeconds:0.#} s, so that part of the motion is a guess."),
            (follower.SawSeveral, $"{video.Name} shows several people, and the largest was copied."),
            (withoutLegs > known.Count / 2, $"The feet are outside {video.Name}, so what the legs do is a guess."),
        ];
        return new(
            new(skeleton, Array.ConvertAll(poses, pose => TrackedBody.Transformed(pose, tracked.ToWorld))),
            [.. warnings.Where(warning => warning.Applies).Select(warning => warning.Text)]);
    }
}
