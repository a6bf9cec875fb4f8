using Reenact.Body;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;
using Reenact.Media;

namespace Reenact.Lab;

/// <summary>Runs a job to its end, and writes its video to a file.</summary>
internal delegate Task<JobOutcome> JobRunner(JobRequest request, string outputPath, Settings settings, CancellationToken cancel);

/// <summary>Makes videos of one photo as <c>reenact make</c> does, in a data folder of its own that goes when it does.</summary>
internal sealed class TrialJobs(JobRunner run, string photoName, byte[] photo, CancellationToken cancel) : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private int _videos;

    private Settings Settings => Settings.FromEnvironment() with { DataFolder = _folder.PathOf("data") };

    /// <param name="motion">The path of a video to copy.</param>
    public VideoFile Make(Dictionary<string, string> options, string? motion = null)
    {
        var background = options.GetValueOrDefault(JobFields.Background) is { } text && !Backgrounds.IsWord(text) ? text : null;
        using FileStream? copied = Open(motion), behind = Open(background);
        var files = ((string Field, FileStream? Content)[])[(JobFields.Motion, copied), (JobFields.Background, behind)];
        var given = files.Where(file => file.Content is not null)
            .ToDictionary(file => file.Field, file => new InputFile(file.Content!.Name, file.Content));
        string? Text(string name) => given.ContainsKey(name) ? null : options.GetValueOrDefault(name);
        var request = new JobRequest(Access.LocalOwner, photoName, photo, Text) { Files = given };
        var path = _folder.PathOf($"{_videos++}.mp4");
        var outcome = run(request, path, Settings, cancel).GetAwaiter().GetResult();
        return outcome.Error is { } error ? throw new JobFailedException(error) : VideoFile.Open(path, photoName, cancel);
    }

    /// <summary>The avatar that the videos were made with.</summary>
    public async Task<Avatar> AvatarAsync()
    {
        var store = new FolderStore(Settings.DataFolder);
        return await store.ReadAsync((await store.ListAsync(Artifacts.CachedAvatars, cancel))[0].Key, Avatar.Read, cancel);
    }

    /// <summary>The files in one folder of a data set, by name.</summary>
    public static string[] FilesIn(string dataFolder, string name) =>
        Path.Combine(dataFolder, name) is var folder && Directory.Exists(folder) && Directory.GetFiles(folder) is [_, ..] files
            ? [.. files.Order(StringComparer.Ordinal)]
            : throw new BadInputException(
                ErrorCodes.InvalidOption, $"{dataFolder} has no files in {name}/; name a folder that has.");

    public void Dispose() => _folder.Dispose();

    private static FileStream? Open(string? path) => path is null ? null : File.OpenRead(path);
}
