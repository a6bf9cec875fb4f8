using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Gateway;

/// <summary>The files that a request brings besides its photo, checked and held until they are stored.</summary>
internal sealed class CheckedFiles : IDisposable
{
    // Enough to learn which way up a photo is, and small enough for a JPEG to decode at an eighth of its size.
    private const int ThumbnailSide = 64;

    private const double NoticedSilenceSeconds = 0.2;

    private readonly Dictionary<string, string> _names = [];
    private readonly Dictionary<string, byte[]> _pictures = [];
    private ScratchFolder? _folder;
    private VideoFile? _video;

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
            JobFields.Motion => _video!.OpenRead(),
            JobFields.Audio => File.OpenRead(_folder!.PathOf(field)),
            _ => new MemoryStream(_pictures[field]),
        };
        await content.CopyToAsync(target, cancel);
    }

    public void Dispose() => _folder?.Dispose();

    private JobOptions SettleShapeAndLength(JobOptions options, JobRequest request, ICollection<string> warnings)
    {
        if (TakesPhotosShape(options, request))
        {
            var photo = PhotoReader.Read(request.Photo, request.PhotoName.OnOneLine(), ThumbnailSide);
            options = options.ShapedLike(photo.FullWidth, photo.FullHeight);
        }

        if (_video is null)
            return options;
        var (name, seconds) = (_names[JobFields.Motion], Math.Round(_video.Seconds, 3));
        if (options.Takes > 1)
            warnings.Add($"Every take copies {name}, so they are all alike.");
        if (request.Option("seconds") is not null)
        {
            if (options.Seconds > seconds + 1.0 / options.Fps)
                warnings.Add($"{name} lasts {seconds:0.##} s, so its last pose is held for the rest of the video.");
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
            _video = await VideoFile.CopyAsync(content, name, _folder ??= new(), cancel);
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
        PhotoReader.Check(_pictures[field], name);
    }
}
