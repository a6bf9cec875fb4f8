using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Gateway;

/// <summary>The files that a request brings besides its photo, checked and held until they are stored.</summary>
internal sealed class CheckedFiles : IDisposable
{
    // Enough to learn which way up a photo is, and small enough for a JPEG to decode at an eighth of its size.
    private const int ThumbnailSide = 64;

    private const double NoticedSilenceSeconds = 0.2, UsualContinuationSeconds = 3;

    private readonly Dictionary<string, string> _names = [];
    private readonly Dictionary<string, byte[]> _pictures = [];
    private ScratchFolder? _folder;

    public MotionFile? Motion { get; private set; }

    /// <summary>What messages call each file, by its field.</summary>
    public IReadOnlyDictionary<string, string> Names => _names;

    public static async Task<CheckedFiles> ReadAsync(IReadOnlyDictionary<string, InputFile> files, CancellationToken cancel)
    {
        var result = new CheckedFiles();
        try
        {
            // The video is the slowest to copy, so a bad picture is refused first.
            foreach (var field in JobFields.Files.Select(field => field.Name).OrderBy(name => name == JobFields.Motion))
            {
                if (files.TryGetValue(field, out var file))
                    await result.AddAsync(field, file.Name.OnOneLine(), file.Content, cancel);
            }

            return result;
        }
        catch
        {
            result.Dispose();
            throw;
        }
    }

    public static bool TakesPhotosShape(JobOptions options, JobRequest request) =>
        options.Background == Backgrounds.Photo && request.Option("size") is null;

    /// <summary>Fills in the defaults that come from the motion's length and the photo's shape, and checks the sound.</summary>
    public JobOptions Settle(JobOptions options, JobRequest request, ICollection<string> warnings, CancellationToken cancel)
    {
        options = SettleShapeAndLength(options, request, warnings);
        if (_names.TryGetValue(JobFields.Audio, out var name))
        {
            var length = (double)ChunkPlan.For(options).FrameCount / options.Fps;
            var seconds = AudioFile.Measure(_folder!.PathOf(JobFields.Audio), name, length, cancel);
            if (seconds < length - NoticedSilenceSeconds)
                warnings.Add($"{name} lasts {seconds:0.##} s, so the rest of the video is silent.");
        }

        return options;
    }

    public async Task CopyToAsync(string field, Stream target, CancellationToken cancel)
    {
        await using var content = field switch
        {
            JobFields.Motion => Motion!.OpenRead(),
            JobFields.Audio => File.OpenRead(_folder!.PathOf(field)),
            _ => new MemoryStream(_pictures[field]),
        };
        await content.CopyToAsync(target, cancel);
    }

    /// <returns>Null if the request has no such file.</returns>
    public byte[]? Picture(string field) => _pictures.GetValueOrDefault(field);

    public void Dispose() => _folder?.Dispose();

    private static JobOptions Continued(JobOptions options, string name, double seconds, bool hasLength,
        ICollection<string> warnings)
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
        var rounds = new Rounds(Math.Max((int)Math.Round(seconds * rate), 1), (float)options.Seconds * rate);
        if (options.Seconds <= seconds || Math.Abs(rounds.Tempo - 1) <= Rounds.TempoRange)
            return;
        var fitting = Math.Max(MathF.Floor(rounds.Period / rounds.Frames) * rounds.Frames / rate, seconds);
        warnings.Add(
            $"{name} plays at {rounds.Tempo:0%} of its speed, to fit a whole number of times; " +
            $"--seconds {fitting:0.##} would suit it.");
    }

    private JobOptions SettleShapeAndLength(JobOptions options, JobRequest request, ICollection<string> warnings)
    {
        if (TakesPhotosShape(options, request))
        {
            var photo = PhotoReader.Read(request.Photo, request.PhotoName.OnOneLine(), ThumbnailSide);
            options = options.ShapedLike(photo.FullWidth, photo.FullHeight);
        }

        if (Motion is null)
            return options;
        var (name, seconds) = (_names[JobFields.Motion], Math.Round(Motion.Seconds, 3));
        if (options.Continue)
            return Continued(options, name, seconds, request.Option("seconds") is not null, warnings);
        if (options.Takes > 1)
            warnings.Add($"Every take copies {name}, so they are all alike.");
        if (request.Option("seconds") is not null)
        {
            if (options is { Loop: true, ReturnsToPhoto: false })
                WarnOfTempo(options, name, seconds, warnings);
            if (options.Seconds > seconds + 1.0 / options.Fps && !options.Loop)
            {
                warnings.Add(
                    $"{name} lasts {seconds:0.##} s, so its last pose is held for the rest of the video; " +
                    "--continue would go on.");
            }

            return options;
        }

        return seconds <= Limits.OutputSeconds
            ? options with { Seconds = Math.Max(seconds, 1.0 / options.Fps) }
            : throw new BadInputException(
                ErrorCodes.InvalidMotion,
                $"{name} lasts {seconds:0.#} s, past the limit of {Limits.OutputSeconds}; " +
                "trim it, or copy its start with --seconds.");
    }

    private async Task AddAsync(string field, string name, Stream content, CancellationToken cancel)
    {
        _names[field] = name;
        if (field == JobFields.Motion)
        {
            Motion = await MotionFile.CopyAsync(content, name, _folder ??= new(), cancel);
            return;
        }

        if (field == JobFields.Audio)
        {
            if (!await (_folder ??= new()).TryAddAsync(field, content, JobFields.MostBytesOf(field), cancel))
                throw new BadInputException(
                    ErrorCodes.InvalidAudio, $"{name} is larger than the limit of {Limits.VideoMegabytes} MB; trim it.");
            return;
        }

        // One byte past the limit is enough to have the picture refused.
        var bytes = GC.AllocateUninitializedArray<byte>(
            (int)Math.Min(content.CanSeek ? content.Length - content.Position : long.MaxValue, Limits.PhotoBytes + 1));
        _pictures[field] = bytes[..await content.ReadAtLeastAsync(bytes, bytes.Length, throwOnEndOfStream: false, cancel)];
        if (field == JobFields.EndPose && _pictures[field].Length <= Limits.PhotoBytes
            && MotionFile.IsBvh(_pictures[field], name))
            MotionFile.LastPose(_pictures[field], name);
        else
            PhotoReader.Check(_pictures[field], name);
    }
}
