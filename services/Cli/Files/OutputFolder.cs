using Reenact.Contracts;

namespace Reenact.Cli;

/// <summary>
/// A folder that the user asked for. If it had to be created and is still empty at the end, it is removed again.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly string _path;
    private readonly List<DirectoryInfo> _createdDeepestFirst = [];

    public OutputFolder(string path)
    {
        _path = path;
        try
        {
            for (var folder = new DirectoryInfo(path); folder is { Exists: false }; folder = folder.Parent)
                _createdDeepestFirst.Add(folder);
            Directory.CreateDirectory(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = File.Exists(path) ? "a file has that name" : "that place is not writable";
            throw new BadInputException(
                ErrorCodes.UnwritableOutput, $"The folder {path} cannot be created because {cause}; choose another.");
        }
    }

    /// <inheritdoc cref="OutputFile.Check"/>
    public OutputFile Check(string name) => OutputFile.Check(Path.Combine(_path, name));

    public void Dispose()
    {
        foreach (var folder in _createdDeepestFirst.Where(folder => Directory.Exists(folder.FullName)))
        {
            if (!folder.EnumerateFileSystemInfos().Any())
                folder.Delete();
        }
    }
}
