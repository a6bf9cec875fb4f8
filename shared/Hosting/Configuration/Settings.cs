using Microsoft.Extensions.Logging;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>The REENACT_ environment variables, checked.</summary>
/// <param name="DataFolder">The embedded store's folder, as a full path.</param>
/// <param name="Device">cpu or cuda.</param>
/// <param name="LogLevel">Null where the program's own default holds.</param>
internal sealed record Settings(string DataFolder, string Device, LogLevel? LogLevel)
{
    public static Settings FromEnvironment() => From(Environment.GetEnvironmentVariable);

    public static Settings From(Func<string, string?> variable)
    {
        string? Value(string name) => variable(name) is { Length: > 0 } value ? value : null;

        var device = Value("REENACT_DEVICE") ?? "cpu";
        if (device is not ("cpu" or "cuda"))
            throw Invalid($"REENACT_DEVICE must be cpu or cuda, not {device.Quoted()}.");
        LogLevel? logLevel = Value("REENACT_LOG") switch
        {
            null => null,
            "debug" => Microsoft.Extensions.Logging.LogLevel.Debug,
            "info" => Microsoft.Extensions.Logging.LogLevel.Information,
            "warning" => Microsoft.Extensions.Logging.LogLevel.Warning,
            var other => throw Invalid($"REENACT_LOG must be debug, info or warning, not {other.Quoted()}."),
        };
        return new(Path.GetFullPath(Value("REENACT_DATA") ?? DefaultDataFolder()), device, logLevel);
    }

    /// <summary>Creates the data folder if need be, for its user's eyes only, and checks that it can be written.</summary>
    public FolderStore OpenStore()
    {
        try
        {
            if (OperatingSystem.IsWindows())
                Directory.CreateDirectory(DataFolder);
            else
                Directory.CreateDirectory(DataFolder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            File.Create(Path.Combine(DataFolder, $".{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose).Dispose();
            return new(DataFolder);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Invalid($"The data folder {DataFolder} cannot be written; set REENACT_DATA to a folder that can.");
        }
    }

    private static string DefaultDataFolder() =>
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify)
            is { Length: > 0 } folder
            ? Path.Combine(folder, "reenact")
            : throw Invalid("This user has no home folder; set REENACT_DATA to a folder for Reenact's data.");

    private static BadInputException Invalid(string message) => new(ErrorCodes.InvalidSetting, message);
}
