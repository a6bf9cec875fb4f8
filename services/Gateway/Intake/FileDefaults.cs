using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Gateway;

/// <summary>Fills in the options whose defaults come from a request's files, and warns where the two fit badly.</summary>
internal static class FileDefaults
{
    // Enough to learn which way up a photo is, and small enough for a JPEG to decode at an eighth of its size.
    private const int ThumbnailSide = 64;

    private const double NoticedSilenceSeconds = 0.2, UsualContinuationSeconds = 3;

    public static JobOptions ShapedLikePhoto(JobOptions options, byte[] file, string name)
    {
        var photo = PhotoReader.Read(file, name, ThumbnailSide);
        return options.ShapedLike(photo.FullWidth, photo.FullHeight);
    }

    /// <summary>Takes the video's length from the motion, and checks the sound against it.</summary>
    /// <param name="hasLength">Whether the request gave its seconds.</param>
    public static JobOptions Resolve(
        JobOptions options, bool hasLength, CheckedFiles files, ICollection<string> warnings, CancellationToken cancel)
    {
        if (files.Motion is { } motion)
        {
            var (name, seconds) = (files.Names[JobFields.Motion], Math.Round(motion.Seconds, 3));
            options = options.Continue
                ? Continued(options, name, seconds, hasLength, warnings)
                : Copied(options, name, seconds, hasLength, warnings);
        }

        var length = (double)ChunkPlan.For(options).FrameCount / options.Fps;
        if (files.AudioSeconds(length, cancel) is { } heard && heard < length - NoticedSilenceSeconds)
            warnings.Add($"{files.Names[JobFields.Audio]} lasts {heard:0.##} s, so the rest of the video is silent.");
        return options;
    }

    private static JobOptions Copied(
        JobOptions options, string name, double seconds, bool hasLength, ICollection<string> warnings)
    {
        if (options.Takes > 1)
            warnings.Add($"Every take copies {name}, so they are all alike.");
        if (!hasLength)
        {
            return seconds <= Limits.OutputSeconds
                ? options with { Seconds = Math.Max(seconds, 1.0 / options.Fps) }
                : throw new BadInputException(
                    ErrorCodes.InvalidMotion,
                    $"{name} lasts {seconds:0.#} s, past the limit of {Limits.OutputSeconds}; " +
                    "trim it, or copy its start with --seconds.");
        }

        if (options is { Loop: true, ReturnsToPhoto: false })
            WarnOfTempo(options, name, seconds, warnings);
        if (!options.Loop && options.Seconds > seconds + 1.0 / options.Fps)
        {
            warnings.Add(
                $"{name} lasts {seconds:0.##} s, so its last pose is held for the rest of the video; --continue would go on.");
        }

        return options;
    }

    private static JobOptions Continued(
        JobOptions options, string name, double seconds, bool hasLength, ICollection<string> warnings)
    {
        if (!hasLength)
            options = options with { Seconds = Math.Min(seconds + UsualContinuationSeconds, Limits.OutputSeconds) };
        if (options.Seconds <= seconds)
            warnings.Add($"{name} lasts {seconds:0.##} s, which fills the video and leaves nothing to continue.");
        return options;
    }

    private static void WarnOfTempo(JobOptions options, string name, double seconds, ICollection<string> warnings)
    {
        const float rate = MotionClip.FramesPerSecond;
        var timing = new LoopTiming(Math.Max((int)Math.Round(seconds * rate), 1), (float)options.Seconds * rate);
        if (options.Seconds <= seconds || Math.Abs(timing.Tempo - 1) <= LoopTiming.TempoRange)
            return;
        var fitting = Math.Max(MathF.Floor(timing.Period / timing.Frames) * timing.Frames / rate, seconds);
        warnings.Add(
            $"{name} plays at {timing.Tempo:0%} of its speed, to fit a whole number of times; " +
            $"--seconds {fitting:0.##} would suit it.");
    }
}
