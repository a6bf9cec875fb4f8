namespace Reenact.Graphics;

/// <summary>A private folder for the files that FFmpeg reads and writes, gone once disposed.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("reenact-").FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    public async Task CopyToAsync(string name, Stream target, CancellationToken cancel)
    {
        await using var file = File.OpenRead(PathOf(name));
        await file.CopyToAsync(target, cancel);
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
