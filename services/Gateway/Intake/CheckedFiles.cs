using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Gateway;

/// <summary>The files that a request brings besides its photo, checked and held until they are stored.</summary>
internal sealed class CheckedFiles : IDisposable
{
    // Enough to learn which way up a photo is, and small enough for a JPEG to decode at an eighth of its size.
    private const int ThumbnailSide = 64;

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

    /// <summary>Fills in the defaults that come from a file: the motion's length, and the photo's shape.</summary>
    public JobOptions Settle(JobOptions options, JobRequest request, ICollection<string> warnings)
    {
        if (options.Background == Backgrounds.Photo && request.Option("size") is null)
        {
            var photo = PhotoReader.Read(request.Photo, request.PhotoName.OnOneLine(), ThumbnailSide);
            options = options.ShapedLike(photo.FullWidth, photo.FullHeight);
        }

        if (_video is null)
            return options;
        var (name, seconds) = (_names[JobFields.Motion], Math.Round(_video.Seconds, 3));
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

    public async Task CopyToAsync(string field, Stream target, CancellationToken cancel)
    {
        await using var content = field == JobFields.Motion ? _video!.OpenRead() : new MemoryStream(_pictures[field]);
        await content.CopyToAsync(target, cancel);
    }

    public void Dispose() => _folder?.Dispose();

    private async Task AddAsync(string field, string name, Stream content, CancellationToken cancel)
    {
        _names[field] = name;
        if (field == JobFields.Motion)
        {
            _video = await VideoFile.CopyAsync(content, name, _folder = new(), cancel);
            return;
        }

        // One byte past the limit is enough to have the picture refused.
        var bytes = GC.AllocateUninitializedArray<byte>(
            (int)Math.Min(content.CanSeek ? content.Length - content.Position : long.MaxValue, Limits.PhotoBytes + 1));
        _pictures[field] = bytes[..await content.ReadAtLeastAsync(bytes, bytes.Length, throwOnEndOfStream: false, cancel)];
        PhotoReader.Check(_pictures[field], name);
    }
}
