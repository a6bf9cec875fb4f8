using System.Diagnostics;
using System.Text.Json;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Lab;

/// <summary>What one `reenact make` cost in a process of its own.</summary>
/// <param name="Seconds">From the process's start to its exit.</param>
/// <param name="StartUpSeconds">The part of that before the job was submitted and after it had ended.</param>
/// <param name="PeakMegabytes">The most that it and its FFmpegs held in memory at once.</param>
internal sealed record ColdRun(
    double Seconds, double StartUpSeconds, IReadOnlyDictionary<string, double> StageSeconds, double PeakMegabytes)
{
    public const string VideoName = "bench.mp4";

    /// <param name="folder">Takes the video, and serves as the data folder and for temporary files.</param>
    public static async Task<ColdRun> MeasureAsync(
        string photo, IEnumerable<string> arguments, string folder, CancellationToken cancel)
    {
        var video = Path.Combine(folder, VideoName);
        var start = Programs.Reenact(["make", .. arguments, "--json", "-o", video, "--", photo], folder);
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        using var killOnCancel = cancel.Register(() => process.Kill(entireProcessTree: true));
        var (report, errors) = (process.StandardOutput.ReadToEndAsync(cancel), process.StandardError.ReadToEndAsync(cancel));
        var peak = await ProcessMemory.PeakMegabytesAsync(
            () => ProcessMemory.PeakOrTreeBytes(process.Id), process.WaitForExitAsync(CancellationToken.None));
        var seconds = clock.Elapsed.TotalSeconds;
        cancel.ThrowIfCancellationRequested();

        if (process.ExitCode != ProgramShell.Success)
        {
            var lastLine = (await errors).TrimEnd().Split('\n')[^1];
            throw new JobFailedException(
                new(process.ExitCode == ProgramShell.BadInput ? ErrorCodes.InvalidOption : ErrorCodes.Internal, lastLine));
        }

        using var job = JsonDocument.Parse(await report);
        var timings = job.RootElement.GetProperty("timings");
        return new(
            seconds,
            seconds - timings.GetProperty(JobOutcome.Total).GetDouble(),
            StageNames.InOrder.ToDictionary(stage => stage, stage => timings.GetProperty(stage).GetDouble()),
            peak);
    }

    public static ColdRun MedianOf(IReadOnlyList<ColdRun> runs)
    {
        double Of(Func<ColdRun, double> value) => Median.Of(runs.Select(value));
        return new(
            Of(run => run.Seconds),
            Of(run => run.StartUpSeconds),
            StageNames.InOrder.ToDictionary(stage => stage, stage => Of(run => run.StageSeconds[stage])),
            Of(run => run.PeakMegabytes));
    }
}
