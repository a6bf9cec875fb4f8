using Reenact.Hosting;

namespace Reenact.Cli;

/// <summary>One command's own store inside the data folder, so that several can run at once and leave nothing behind.</summary>
internal sealed class RunFolder : IAsyncDisposable
{
    private const string Runs = "runs";
    private const string LockSuffix = ".lock";

    // A lock file exists for a moment before it is locked.
    private static readonly TimeSpan TooNewToJudge = TimeSpan.FromSeconds(2);

    private readonly string _dataFolder;
    private readonly string _name = Guid.NewGuid().ToString("N");
    private readonly FileStream _lock;

    private RunFolder(string dataFolder)
    {
        _dataFolder = dataFolder;
        var folder = Path.Combine(dataFolder, Runs, _name);
        _lock = new(folder + LockSuffix, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        Store = new(folder);
    }

    public FolderStore Store { get; }

    /// <summary>Also removes what killed commands left: the system has released their locks.</summary>
    public static async Task<RunFolder> CreateAsync(string dataFolder)
    {
        foreach (var file in Directory.CreateDirectory(Path.Combine(dataFolder, Runs)).GetFiles($"*{LockSuffix}"))
        {
            var name = Path.GetFileNameWithoutExtension(file.Name);
            if (!Guid.TryParseExact(name, "N", out _) || DateTime.UtcNow - file.LastWriteTimeUtc < TooNewToJudge)
                continue;
            try
            {
                await using var held = file.Open(FileMode.Open, FileAccess.Write, FileShare.None);
                await RemoveAsync(dataFolder, name);
                file.Delete();
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                // That command is still running, or another has just cleared it away.
            }
        }

        return new(dataFolder);
    }

    public async ValueTask DisposeAsync()
    {
        await RemoveAsync(_dataFolder, _name);
        await _lock.DisposeAsync();
    }

    private static Task RemoveAsync(string dataFolder, string name) =>
        new FolderStore(dataFolder).DeleteAllAsync($"{Runs}/{name}/", CancellationToken.None);
}
