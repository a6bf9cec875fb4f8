using Reenact.Contracts;

namespace Reenact.Cli;

/// <summary>A file that the user asked for. It is written atomically, and until then an existing one is untouched.</summary>
internal sealed class OutputFile
{
    private readonly string _given;
    private string? _staged;

    private OutputFile(string given) => _given = given;

    /// <summary>Where the bytes go: past any symbolic link, which stays.</summary>
    public string FullPath { get; private set; } = "";

    /// <summary>Refuses a path that cannot be written, before any work is spent on it.</summary>
    public static OutputFile Check(string path)
    {
        if (path.Length == 0)
            throw new BadInputException(ErrorCodes.UnwritableOutput, "The output's name is empty; name a file.");
        var output = new OutputFile(path);
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw output.Unwritable("it is a folder; name a file in it");
        try
        {
            output.FullPath = RealPath.Of(path);
            File.Create(output.UnfinishedPath(), 1, FileOptions.DeleteOnClose).Dispose();
            CheckExisting(output.FullPath);
            return output;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw output.Unwritable(fault);
        }
    }

    public async Task WriteAsync(Func<Stream, Task> write)
    {
        try
        {
            await StageAsync(write);
            Commit();
        }
        finally
        {
            Discard();
        }
    }

    /// <summary>Writes under another name, until <see cref="Commit"/> or <see cref="Discard"/>.</summary>
    public async Task StageAsync(Func<Stream, Task> write)
    {
        try
        {
            await using var file = File.Create(_staged = UnfinishedPath());
            await write(file);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(fault);
        }
    }

    public void Commit()
    {
        try
        {
            File.Move(_staged!, FullPath, overwrite: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(fault);
        }
    }

    /// <summary>Removes what was staged and not committed.</summary>
    public void Discard()
    {
        if (File.Exists(_staged))
            File.Delete(_staged);
    }

    /// <summary>A rename would replace even a read-only file, which its owner meant to keep.</summary>
    private static void CheckExisting(string path)
    {
        try
        {
            File.Open(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
        }
        catch (FileNotFoundException)
        {
            // A new file.
        }
    }

    private string UnfinishedPath() => Path.Combine(Path.GetDirectoryName(FullPath)!, $".reenact-{Guid.NewGuid():N}.part");

    private BadInputException Unwritable(Exception fault) => Unwritable(fault switch
    {
        DirectoryNotFoundException or FileNotFoundException when !Directory.Exists(Path.GetDirectoryName(FullPath)) =>
            "its folder does not exist; create the folder or choose another",
        PathTooLongException => "its name is too long; choose a shorter one",
        _ when JobError.From(fault).Code == ErrorCodes.StorageFull =>
            "its disk is full; free some space or choose another folder",
        _ => "the file or its folder is not writable; choose another place",
    });

    private BadInputException Unwritable(string reason) =>
        new(ErrorCodes.UnwritableOutput, $"{_given} cannot be written because {reason}.");
}
