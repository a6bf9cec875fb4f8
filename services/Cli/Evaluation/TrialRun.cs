using Reenact.Body;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Cli;

/// <summary>Makes videos of one photo as <c>reenact make</c> does, in a data folder of its own that goes when it does.</summary>
internal sealed class TrialRun(string photoName, byte[] photo, CancellationToken cancel) : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private int _videos;

    private Settings Settings => Settings.FromEnvironment() with { DataFolder = _folder.PathOf("data") };

    /// <param name="motion">The path of a video to copy.</param>
    public VideoFile Make(Dictionary<string, string> options, string? motion = null)
    {
        using var inputs = new InputFiles(name => name == JobFields.Motion ? motion : options.GetValueOrDefault(name));
        var request = new JobRequest(EmbeddedPipeline.Owner, photoName, photo, inputs.Text) { Files = inputs.Files };
        var path = _folder.PathOf($"{_videos++}.mp4");
        var (_, outcome) = EmbeddedPipeline.RunAsync(request, OutputFile.Check(path), Settings, cancel).GetAwaiter().GetResult();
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
}
