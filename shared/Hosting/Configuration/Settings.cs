using Microsoft.Extensions.Logging;
using Reenact.Contracts;
using static Reenact.Hosting.SettingValues;

namespace Reenact.Hosting;

/// <summary>The REENACT_ environment variables, checked.</summary>
/// <param name="DataFolder">The embedded store's folder, as a full path.</param>
/// <param name="Device">cpu or cuda.</param>
/// <param name="LogLevel">Null where the program's own default holds.</param>
internal sealed record Settings(string DataFolder, string Device, LogLevel? LogLevel)
{
    /// <summary>Null where the stages share a process and its memory.</summary>
    public Uri? Broker { get; private init; }

    /// <summary>Null where the store is the data folder.</summary>
    public S3Settings? S3 { get; private init; }

    public required GatewaySettings Gateway { get; init; }

    /// <summary>What <c>make --server</c> sends as its key.</summary>
    public string? ApiKey { get; private init; }

    /// <summary>How long a job may go without output or a heartbeat before the sweeper restarts it.</summary>
    public TimeSpan StallTime { get; private init; }

    /// <summary>How long running work may go on after SIGTERM.</summary>
    public TimeSpan DrainTime { get; private init; }

    public static Settings FromEnvironment() => From(Environment.GetEnvironmentVariable);

    public static Settings From(Func<string, string?> variable)
    {
        var values = new SettingValues(variable);
        var device = values.Text("REENACT_DEVICE") ?? "cpu";
        if (device is not ("cpu" or "cuda"))
            throw Invalid($"REENACT_DEVICE must be cpu or cuda, not {device.Quoted()}.");
        LogLevel? logLevel = values.Text("REENACT_LOG") switch
        {
            null => null,
            "debug" => Microsoft.Extensions.Logging.LogLevel.Debug,
            "info" => Microsoft.Extensions.Logging.LogLevel.Information,
            "warning" => Microsoft.Extensions.Logging.LogLevel.Warning,
            var other => throw Invalid($"REENACT_LOG must be debug, info or warning, not {other.Quoted()}."),
        };
        return new(Path.GetFullPath(values.Text("REENACT_DATA") ?? DefaultDataFolder()), device, logLevel)
        {
            Broker = values.Url("REENACT_BROKER", "amqp://user:password@host:5672/", "amqp", "amqps"),
            S3 = S3Settings.From(values),
            Gateway = GatewaySettings.From(values),
            ApiKey = values.Keys("REENACT_API_KEY") switch
            {
                [] => null,
                [var key] => key,
                _ => throw Invalid("REENACT_API_KEY must be one key, without commas."),
            },
            StallTime = values.Seconds("REENACT_STALL_SECONDS", byDefault: 60),
            // Kubernetes allows 30 s unless it is told otherwise.
            DrainTime = values.Seconds("REENACT_DRAIN_SECONDS", byDefault: 25, least: 0),
        };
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
}
