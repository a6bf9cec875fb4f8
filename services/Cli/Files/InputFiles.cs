using Reenact.Contracts;
using Reenact.Gateway;

namespace Reenact.Cli;

/// <summary>Sorts a command's options into text and files, and keeps the files open until it is disposed.</summary>
internal sealed class InputFiles : IDisposable
{
    private readonly Dictionary<string, InputFile> _files = [];
    private readonly Func<string, string?> _option;

    /// <param name="option">What was typed for the option of this name, or null.</param>
    public InputFiles(Func<string, string?> option)
    {
        _option = option;
        try
        {
            foreach (var field in JobFields.Files.Select(field => field.Name))
            {
                if (option(field) is { } path && (field != JobFields.Background || !Backgrounds.IsWord(path)))
                    _files[field] = new(path, Open(field, path));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public IReadOnlyDictionary<string, InputFile> Files => _files;

    /// <summary>An option's text, or null if it was left out or names a file.</summary>
    public string? Text(string name) => _files.ContainsKey(name) ? null : _option(name);

    public void Dispose()
    {
        foreach (var file in _files.Values)
            file.Content.Dispose();
    }

    private static FileStream Open(string field, string path)
    {
        var code = JobFields.ErrorCodeOf(field, isTooLarge: false);
        if (Directory.Exists(path))
            throw new BadInputException(code, $"--{field} names the folder {path}; name a file in it.");
        try
        {
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception fault)
            when (fault is FileNotFoundException or DirectoryNotFoundException or PathTooLongException or ArgumentException)
        {
            throw field == JobFields.Background
                ? new BadInputException(
                    ErrorCodes.InvalidOption,
                    $"--background must be {Backgrounds.Choices}, and there is no file {path.Quoted()}.")
                : new BadInputException(code, $"--{field} names \"{path}\", which does not exist; check its name and folder.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(code, $"{path} cannot be read; check its permissions, or copy it somewhere else.");
        }
    }
}
