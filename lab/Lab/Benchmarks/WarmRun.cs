using Reenact.Contracts;

namespace Reenact.Lab;

/// <param name="Seconds">From the start of the upload to the end of the download.</param>
/// <param name="PeakMegabytes">Of the server and its FFmpegs.</param>
internal sealed record WarmRun(double Seconds, double PeakMegabytes, IReadOnlyDictionary<string, double> StageSeconds)
{
    public static WarmRun MedianOf(IReadOnlyList<WarmRun> runs) => new(
        Median.Of(runs.Select(run => run.Seconds)), Median.Of(runs.Select(run => run.PeakMegabytes)),
        StageNames.InOrder.ToDictionary(stage => stage, stage => Median.Of(runs.Select(run => run.StageSeconds[stage]))));
}
