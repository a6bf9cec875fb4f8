using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Media;

namespace Reenact.Gateway;

/// <summary>The files that a request brings besides its photo, checked and held until they are stored.</summary>
internal sealed class CheckedFiles : IDisposable
{
    private readonly Dictionary<string, string> _names = [];
    private readonly Dictionary<string, byte[]> _pictures = [];
    private ScratchFolder? _folder;

    public MotionFile? Motion { get; private set; }

    /// <summary>What messages call each file, by its field.</summary>
    public IReadOnlyDictionary<string, string> Names => _names;

    public long Bytes => _pictures.Values.Sum(picture => (long)picture.Length)
        + (_folder is null ? 0 : new DirectoryInfo(_folder.Root).GetFiles().Sum(file => file.Length));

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

    /// <returns>How long the sound lasts, which is looked into only as far as it is needed; null if there is none.</returns>
    public double? AudioSeconds(double needed, CancellationToken cancel) => _names.TryGetValue(JobFields.Audio, out var name)
        ? AudioFile.Measure(_folder!.PathOf(JobFields.Audio), name, needed, cancel)
        : null;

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
