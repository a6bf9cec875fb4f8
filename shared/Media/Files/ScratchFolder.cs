namespace Reenact.Media;

/// <summary>A private folder for the files that FFmpeg reads and writes, gone once disposed.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("reenact-").FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    /// <returns>False as soon as the content is known to be past the limit.</returns>
    public async Task<bool> TryAddAsync(string name, Stream content, long mostBytes, CancellationToken cancel)
    {
        await using var file = File.Create(PathOf(name));
        var buffer = new byte[1 << 20];
        var expected = content.CanSeek ? content.Length - content.Position : 0;
        while (Math.Max(expected, file.Position) <= mostBytes && await content.ReadAsync(buffer, cancel) is > 0 and var count)
            await file.WriteAsync(buffer.AsMemory(0, count), cancel);
        return Math.Max(expected, file.Position) <= mostBytes;
    }

    public async Task CopyToAsync(string name, Stream target, CancellationToken cancel)
    {
        await using var file = File.OpenRead(PathOf(name));
        await file.CopyToAsync(target, cancel);
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
