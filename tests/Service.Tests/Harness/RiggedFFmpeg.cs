namespace Reenact.Service.Tests;

/// <summary>The real FFmpeg behind a script, which holds up clips of one size and kills the worker on clips of another.</summary>
internal sealed class RiggedFFmpeg : IDisposable
{
    public const string HeldSize = "size=64x64";
    public const string DeadlySize = "size=66x66";

    private readonly TestFolder _folder = new();

    public RiggedFFmpeg()
    {
        File.WriteAllText(_folder.PathOf("ffmpeg"), $$"""
            #!/bin/bash
            case "$*" in
              *" 66x66 "*) kill -9 $PPID; exit 1 ;;
              *" 64x64 "*) echo $$ >>{{_folder.PathOf("held")}}; while [[ -e {{_folder.PathOf("hold")}} ]]; do sleep 0.1; done ;;
            esac
            PATH=${PATH#*:} exec ffmpeg "$@"
            """);
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(_folder.PathOf("ffmpeg"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    public string Path => $"{_folder.Root}:{Environment.GetEnvironmentVariable("PATH")}";

    public void Hold()
    {
        File.WriteAllText(_folder.PathOf("held"), "");
        File.WriteAllText(_folder.PathOf("hold"), "");
    }

    /// <returns>The id of the first process that is held.</returns>
    public async Task<string> HoldsAsync()
    {
        await Patience.UntilAsync(() => File.ReadAllText(_folder.PathOf("held")).Contains('\n'));
        return File.ReadLines(_folder.PathOf("held")).First();
    }

    public void Release() => File.Delete(_folder.PathOf("hold"));

    public void Dispose() => _folder.Dispose();
}
