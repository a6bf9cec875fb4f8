namespace Reenact.Tests;

/// <summary>An empty folder that is removed when the test ends.</summary>
internal sealed class TestFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("reenact-test-").FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    /// <summary>The relative path of every file in it, in order.</summary>
    public string[] Files() =>
        [.. Directory.GetFiles(Root, "*", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Root, path))
            .Order(StringComparer.Ordinal)];

    /// <summary>Flips a bit of a file's last byte, as a failing disk would.</summary>
    public void Damage(string name)
    {
        var bytes = File.ReadAllBytes(PathOf(name));
        bytes[^1] ^= 1;
        File.WriteAllBytes(PathOf(name), bytes);
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
