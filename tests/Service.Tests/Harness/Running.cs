using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Reenact.Service.Tests;

/// <summary>A reenact process, started through the launcher as an operator would, and its log.</summary>
internal sealed class Running : IAsyncDisposable
{
    private readonly ProcessStartInfo _start;
    private readonly ConcurrentQueue<string> _log = [];
    private Process _process;
    private int _starts;

    public Running(ProcessStartInfo start) => (_start, _process) = (start, Launch(start));

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public string Log => string.Join('\n', _log);

    /// <summary>The JSON lines of every run so far.</summary>
    public IEnumerable<JsonNode> Entries => _log.Where(line => line.StartsWith('{')).Select(line => JsonNode.Parse(line)!);

    /// <param name="wrapper">A command that runs the rest of its arguments, as taskset does.</param>
    public static ProcessStartInfo Command(
        IReadOnlyDictionary<string, string> settings, string[] arguments, params string[] wrapper)
    {
        var start = new ProcessStartInfo("env", [.. wrapper, "bash", Path.Combine(Checkout.Root, "reenact"), .. arguments]);
        foreach (var name in start.Environment.Keys.Where(IsSetting).ToList())
            start.Environment.Remove(name);
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        foreach (var (name, value) in settings)
            start.Environment[name] = value;
        return start;
    }

    public int Count(params string[] words) =>
        _log.Count(line => words.All(word => line.Contains(word, StringComparison.Ordinal)));

    public Task SaysAsync(params string[] words) => Patience.UntilAsync(() => Count(words) > 0);

    public async Task<Running> ReadyAsync()
    {
        await Patience.UntilAsync(() => Count("\"Ready: ") > _starts || HasExited);
        Assert.False(HasExited, Log);
        return this;
    }

    public Task SignalAsync(string signal) => Finished.ToolAsync("bash", "-c", $"kill -s {signal} {Id}");

    public async Task<int> ExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Patience.Limit);
        return _process.ExitCode;
    }

    /// <summary>kill -9, with FFmpeg too, as when a container dies.</summary>
    public async Task KillAsync()
    {
        _process.Kill(entireProcessTree: true);
        await ExitAsync();
    }

    /// <summary>Kills it if it lives, and starts it again without waiting for it to be ready.</summary>
    public async Task RestartAsync()
    {
        await KillAsync();
        _process.Dispose();
        _starts = Count("\"Ready: ");
        _process = Launch(_start);
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        _process.Dispose();
    }

    // The launcher would build again if its own setting changed.
    private static bool IsSetting(string name) =>
        name != "REENACT_CUDA" && name.Split('_')[0] is "REENACT" or "OTEL" or "ASPNETCORE";

    private Process Launch(ProcessStartInfo start)
    {
        var process = Finished.Start(start);
        process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data ?? "");
        process.BeginErrorReadLine();
        return process;
    }
}
