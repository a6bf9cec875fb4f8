using System.Runtime.InteropServices;

namespace Reenact.Hosting;

/// <summary>The embedded store: a file an object. Several processes may share one folder.</summary>
internal sealed class FolderStore(string root) : IArtifactStore
{
    private const int BufferBytes = 1 << 16;

    // No write takes this long, so an older unfinished file was left by a killed process.
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromHours(1);

    /// <summary>Which objects are flushed to the disk (fsync), so that a power cut cannot leave them empty.</summary>
    public Func<string, bool> MustReachDisk { get; init; } = _ => false;

    public long? CapacityBytes => Directory.Exists(root) && new DriveInfo(root).TotalSize is > 0 and var bytes ? bytes : null;

    public async Task<bool> CreateAsync(string key, Func<Stream, Task> write, CancellationToken cancel)
    {
        var path = PathOf(key);
        var unfinished = $"{path}.{Guid.NewGuid():N}{StoreKeys.UnfinishedSuffix}";
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        try
        {
            await using (var file = new FileStream(
                unfinished, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, BufferBytes))
            {
                await Envelope.WriteAsync(file, write);
                file.Flush(flushToDisk: MustReachDisk(key));
            }

            cancel.ThrowIfCancellationRequested();
            return TryClaim(unfinished, path);
        }
        finally
        {
            IgnoringAbsence(() => File.Delete(unfinished));
        }
    }

    public async Task<Stream> OpenAsync(string key, CancellationToken cancel) => await Envelope.CheckedAsync(Open(key), key);

    public Task<Stream> OpenFromAsync(string key, long offset, CancellationToken cancel)
    {
        var file = Open(key);
        file.Position = Envelope.HeaderBytes + offset;
        return Task.FromResult<Stream>(file);
    }

    public Task<bool> ExistsAsync(string key, CancellationToken cancel) => Task.FromResult(File.Exists(PathOf(key)));

    public Task<IReadOnlyList<StoredObject>> ListAsync(string prefix, CancellationToken cancel) =>
        ListAsync(prefix, after: null, int.MaxValue, cancel);

    public Task<IReadOnlyList<StoredObject>> ListAsync(string prefix, string? after, int most, CancellationToken cancel)
    {
        var folder = FolderOf(prefix);
        string[] paths = [];
        IgnoringAbsence(() => paths = Directory.GetFiles(folder, "*", SearchOption.AllDirectories));
        var keys = paths.Select(path => prefix + path[(folder.Length + 1)..].Replace(Path.DirectorySeparatorChar, '/'));
        var objects = new List<StoredObject>();
        foreach (var key in keys.Where(key => string.CompareOrdinal(key, after) > 0).Order(StringComparer.Ordinal))
        {
            if (objects.Count == most)
                break;
            if (new FileInfo(Path.Combine(root, key)) is not { Exists: true } file)
                continue;
            if (!key.EndsWith(StoreKeys.UnfinishedSuffix, StringComparison.Ordinal))
                objects.Add(new(key, Math.Max(0, file.Length - Envelope.HeaderBytes), file.LastWriteTimeUtc));
            else if (DateTime.UtcNow - file.LastWriteTimeUtc > AbandonedAfter)
                IgnoringAbsence(file.Delete);
        }

        return Task.FromResult<IReadOnlyList<StoredObject>>(objects);
    }

    public Task DeleteAsync(string key, CancellationToken cancel)
    {
        IgnoringAbsence(() => File.Delete(PathOf(key)));
        return Task.CompletedTask;
    }

    public async Task DeleteAllAsync(string prefix, CancellationToken cancel)
    {
        const int mostTries = 5;
        for (var tries = 1; Directory.Exists(FolderOf(prefix)); tries++)
        {
            try
            {
                IgnoringAbsence(() => Directory.Delete(FolderOf(prefix), recursive: true));
            }
            catch (IOException) when (tries < mostTries)
            {
                // A writer added a file meanwhile.
                await Task.Delay(TimeSpan.FromMilliseconds(20), cancel);
            }
        }
    }

    private string FolderOf(string prefix) => PathOf(prefix.TrimEnd('/'));

    private string PathOf(string key) => Path.Combine(root, StoreKeys.Checked(key));

    private FileStream Open(string key)
    {
        FileStream? file = null;
        IgnoringAbsence(
            () => file = new(PathOf(key), FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, BufferBytes));
        return file ?? throw new ArtifactLostException(key, damaged: false);
    }

    private static bool TryClaim(string finished, string path)
    {
        // On Unix, File.Move looks for the target and then renames, so two writers could both win; a link is atomic.
        if (!OperatingSystem.IsWindows() && Link(NullTerminated(finished), NullTerminated(path)) == 0)
            return true;
        try
        {
            // The key is taken, or this file system has no hard links.
            File.Move(finished, path, overwrite: false);
            return true;
        }
        catch (IOException) when (File.Exists(path))
        {
            return false;
        }
    }

    private static void IgnoringAbsence(Action action)
    {
        try
        {
            action();
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            // Another worker may delete anything at any time.
        }
    }

    private static byte[] NullTerminated(string path) => System.Text.Encoding.UTF8.GetBytes(path + '\0');

    [DllImport("libc", EntryPoint = "link")]
    private static extern int Link(byte[] existing, byte[] created);
}
