using Reenact.Contracts;
using Reenact.Media;

namespace Reenact.Lab;

/// <summary>The benchmark's cases that are timed through a running server.</summary>
/// <param name="fields">The clip, as a job's fields.</param>
internal sealed class ServerCases(
    string photo, Dictionary<string, string> fields, int runs, EncodingBaseline baseline, ScratchFolder folder,
    CancellationToken cancel)
{
    private const int LongFactor = 10, Jobs = 200, SettlingJobs = 20, JobsAtOnce = 4, JobsAPhoto = 50;

    private int _photos;

    public Task<(WarmRun Run, double Baseline)> KnownPhotoAsync(WarmServer server) => TimeAsync(server, () => photo);

    public Task<(WarmRun Run, double Baseline)> NewPhotoAsync(WarmServer server) => TimeAsync(server, NewPhotoFile);

    public async Task<BenchRow[]> LongClipAsync(WarmServer server, double usualSeconds, WarmRun usual)
    {
        var seconds = Math.Min(usualSeconds * LongFactor, Limits.OutputSeconds);
        var longer = await server.MakeAsync(photo, new Dictionary<string, string>(fields) { ["seconds"] = $"{seconds}" }, cancel);
        return
        [
            BenchRow.OfTimes(
                $"A clip of {seconds} s against one of {usualSeconds}: time", longer.Seconds, usual.Seconds, "at most 10.5"),
            BenchRow.OfMemory("The same: peak memory", longer.PeakMegabytes, usual.PeakMegabytes, "at most 1.2"),
        ];
    }

    /// <summary>The clips are short and small: what a job leaves behind does not depend on its size.</summary>
    public async Task<BenchRow> ManyJobsAsync(WarmServer server, Action<double> showShareDone)
    {
        Dictionary<string, string> Small(int seed) =>
            new(fields) { ["seconds"] = "0.2", ["fps"] = "30", ["size"] = "180x320", ["seed"] = $"{seed}" };

        var (levels, current) = (new List<double>(), photo);
        for (var first = 0; first < Jobs; first += JobsAtOnce)
        {
            showShareDone((double)first / Jobs);
            current = first % JobsAPhoto < JobsAtOnce ? NewPhotoFile() : current;
            await Task.WhenAll(Enumerable.Range(first, JobsAtOnce).Select(job => server.MakeAsync(current, Small(job), cancel)));
            levels.Add(server.Megabytes);
        }

        var span = SettlingJobs / JobsAtOnce;
        return BenchRow.OfMemory(
            $"Memory over the last {SettlingJobs} of {Jobs} jobs against the second {SettlingJobs}",
            Median.Of(levels[^span..]), Median.Of(levels[span..(2 * span)]), "level");
    }

    public async Task<BenchRow> OneCoreAsync()
    {
        var (name, aim) = ($"{Environment.ProcessorCount} cores against one", "at least 1.7");
        if (!Programs.IsInstalled("taskset"))
            return new(name, null, aim, "install taskset to compare");
        await using var server = await WarmServer.StartAsync(folder.Root, onOneCore: true, usesBroker: false, cancel);
        return await AgainstUsualAsync(name, server, aim);
    }

    public async Task<BenchRow> BrokerAsync(bool hasBroker)
    {
        const string name = "Through RabbitMQ and S3 against embedded", aim = "at most 1.4";
        if (!hasBroker)
            return new(name, null, aim, "set REENACT_BROKER and the S3 settings to compare");

        await using var server = await WarmServer.StartAsync(folder.Root, onOneCore: false, usesBroker: true, cancel);
        var row = await AgainstUsualAsync(name, server, aim);
        var before = await server.MovedMegabytesAsync(cancel);
        await server.MakeAsync(photo, fields, cancel);
        var moved = await server.MovedMegabytesAsync(cancel) - before;
        await server.DeleteJobsAsync(cancel);
        return row with { Measured = $"{row.Measured}; {moved:0} MB moved a clip" };
    }

    private async Task<BenchRow> AgainstUsualAsync(string name, WarmServer server, string aim)
    {
        var ownFolder = Directory.CreateDirectory(folder.PathOf("usual")).FullName;
        await using var usual = await WarmServer.StartAsync(ownFolder, onOneCore: false, usesBroker: false, cancel);
        List<double> its = [], usuals = [];
        for (var run = 0; run <= runs; run++)
        {
            its.Add((await server.MakeAsync(photo, fields, cancel)).Seconds);
            usuals.Add((await usual.MakeAsync(photo, fields, cancel)).Seconds);
        }

        return BenchRow.OfTimes(name, Median.Of(its[1..]), Median.Of(usuals[1..]), aim);
    }

    /// <summary>The median of the runs, after one that warms the server up.</summary>
    private async Task<(WarmRun Run, double Baseline)> TimeAsync(WarmServer server, Func<string> photoPath)
    {
        await server.MakeAsync(photoPath(), fields, cancel);
        var timed = new List<(WarmRun Run, double Baseline)>();
        for (var run = 0; run < runs; run++)
            timed.Add((await server.MakeAsync(photoPath(), fields, cancel), await baseline.MeasureAsync()));
        return (WarmRun.MedianOf(timed.ConvertAll(pair => pair.Run)), Median.Of(timed.Select(pair => pair.Baseline)));
    }

    /// <summary>The photo with bytes after its end, which the cache takes for another.</summary>
    private string NewPhotoFile()
    {
        var path = folder.PathOf($"photo-{++_photos}");
        File.WriteAllBytes(path, [.. File.ReadAllBytes(photo), .. BitConverter.GetBytes(_photos)]);
        return path;
    }
}
