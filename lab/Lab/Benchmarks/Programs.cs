using System.Diagnostics;
using Reenact.Contracts;

namespace Reenact.Lab;

/// <summary>Starts the programs that the benchmark times.</summary>
internal static class Programs
{
    public static bool IsInstalled(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)));

    /// <summary>This program again, with its data and temporary files in a folder.</summary>
    /// <param name="onOneCore">Needs taskset.</param>
    public static ProcessStartInfo Reenact(IEnumerable<string> arguments, string folder, bool onOneCore = false)
    {
        var program = Environment.ProcessPath!;
        string[] assembly = Path.GetFileNameWithoutExtension(program) == "dotnet" ? [Environment.GetCommandLineArgs()[0]] : [];
        string[] pinning = onOneCore ? ["taskset", "--cpu-list", "0"] : [];
        var start = Tool([.. pinning, program, .. assembly, .. arguments]);
        (start.Environment["REENACT_DATA"], start.Environment["TMPDIR"]) = (Path.Combine(folder, "data"), folder);
        start.Environment["REENACT_LOG"] = start.Environment["REENACT_API_KEYS"] = null;
        return start;
    }

    /// <returns>What it printed, and how long it ran.</returns>
    public static async Task<(string Output, double Seconds)> RunAsync(string[] command, CancellationToken cancel)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(Tool(command))!;
        using var killOnCancel = cancel.Register(() => process.Kill(entireProcessTree: true));
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(cancel), process.StandardError.ReadToEndAsync(cancel));
        await process.WaitForExitAsync(cancel);
        var seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? (await output, seconds)
            : throw new JobFailedException(
                new(ErrorCodes.Internal, $"{command[0]} failed: {(await errors).TrimEnd().Split('\n')[^1]}"));
    }

    private static ProcessStartInfo Tool(string[] command) =>
        new(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };
}
