namespace Reenact.Cli;

internal static class RealPath
{
    // As many as Linux follows. Links that go round in a circle fail when the file is opened.
    private const int MostLinks = 40;

    /// <summary>A file's whole path, past any symbolic link to it or to a folder above it. It need not exist.</summary>
    public static string Of(string path)
    {
        var links = 0;
        string Resolved(string whole)
        {
            if (Path.GetDirectoryName(whole) is not { } above)
                return whole;
            var folder = Resolved(above);
            var file = Path.Combine(folder, Path.GetFileName(whole));
            return new FileInfo(file).LinkTarget is { } target && links++ < MostLinks
                ? Resolved(Path.GetFullPath(target, folder))
                : file;
        }

        return Resolved(Path.GetFullPath(path));
    }
}
