using System.Globalization;
using Reenact.Contracts;

namespace Reenact.ServiceBenchmark;

/// <summary>What a clip of a new photo costs each service, with each in a warm process of its own.</summary>
internal static class StageCosts
{
    private const int Clips = 3;
    private const double MillionADay = 1e6 / (24 * 3600);
    private const double Megabyte = 1e6;

    // Linux counts a process's time in hundredths of a second.
    private const double TicksASecond = 100;

    private static int _photos;

    public static async Task PrintAsync(Cluster cluster, string[] clip, CancellationToken stop)
    {
        await using var site = await new Site(cluster).WithoutRelay().PrepareAsync();
        List<Part> parts = [new(StageNames.Gateway, site.Serve(), site.Api)];
        foreach (var stage in StageNames.InOrder)
        {
            var probes = new Api($"http://127.0.0.1:{Cluster.FreePorts(1)}");
            parts.Add(new(stage, site.Work(stage, "--urls", probes.Url), probes));
        }

        await Task.WhenAll(parts.Select(part => part.Process.ReadyAsync()));
        double[][] before = [];
        await MakeClipsAsync(site, parts[0].Process, clip, async () => before = await ReadAsync(parts), stop);
        var costs = (await ReadAsync(parts)).Zip(before, (now, then) => now.Zip(then, (a, b) => (a - b) / Clips).ToArray())
            .ToList();
        double[] total = [.. Enumerable.Range(0, costs[0].Length).Select(column => costs.Sum(cost => cost[column]))];

        Console.WriteLine("| Service | CPU a clip | Read | Written | Store requests | Peak memory | Cores for a million a day |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var (part, cost) in parts.Zip(costs))
            PrintRow(part.Name, cost, $"{PeakBytes(part.Process) / Megabyte:0} MB");
        PrintRow("**All**", total, "");
        Console.WriteLine();
        Console.WriteLine("| Quantity | Measured |\n|---|---|");
        Console.WriteLine(
            $"| Store traffic at a million a day | {(total[1] + total[2]) * MillionADay * 8 / 1e9:0.0} Gbit/s, " +
            $"in {total[3] * MillionADay:0} requests a second |");
        var kept = (await site.Store.ListAsync("jobs/", default)).Sum(stored => stored.Bytes) / (Clips + 1.0);
        Console.WriteLine(
            $"| Kept for a finished job | {kept / Megabyte:0.0} MB, so {kept * 1e6 / 1e12:0.0} TB for each day of keeping |");
        await CancelTime.PrintAsync(site, [.. parts.Skip(1).Select(part => part.Process)], clip, stop);
    }

    /// <summary>The sample with bytes after its end, which the cache takes for another photo.</summary>
    public static byte[] NewPhoto() => [.. Api.Photo, .. BitConverter.GetBytes(++_photos)];

    private static void PrintRow(string name, double[] cost, string memory) => Console.WriteLine(
        $"| {name} | {cost[0]:0.00} s | {cost[1] / Megabyte:0.0} MB | {cost[2] / Megabyte:0.0} MB | {cost[3]:0} | {memory} | " +
        $"{Math.Ceiling(cost[0] * MillionADay)} |");

    /// <summary>Makes the clips, after one that warms the processes up.</summary>
    private static async Task MakeClipsAsync(
        Site site, Running gateway, string[] clip, Func<Task> whenWarm, CancellationToken stop)
    {
        for (var index = 0; index <= Clips; index++)
        {
            var job = await site.Api.SubmitAsync(Api.Form(NewPhoto(), clip));
            // The log is watched, since asking for the status would add to the gateway's costs.
            await gateway.SaysAsync("gateway handled", job).WaitAsync(stop);
            await site.Api.EndsAsync(job);
            await site.Api.VideoAsync(job);
            if (index == 0)
                await whenWarm();
        }
    }

    private static Task<double[][]> ReadAsync(List<Part> parts) => Task.WhenAll(parts.Select(async part => (double[])
    [
        // The time of the process and of its finished FFmpegs, in user and kernel mode.
        File.ReadAllText($"/proc/{part.Process.Id}/stat").Split(") ")[1].Split(' ')[11..15].Sum(Number) / TicksASecond,
        await part.Probes.MetricAsync("reenact_store_traffic_bytes_total", "read"),
        await part.Probes.MetricAsync("reenact_store_traffic_bytes_total", "written"),
        await part.Probes.MetricAsync("reenact_store_requests_total"),
    ]));

    private static double PeakBytes(Running process) => 1024 * Number(
        File.ReadLines($"/proc/{process.Id}/status").Single(line => line.StartsWith("VmHWM:", StringComparison.Ordinal))[6..^2]);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private sealed record Part(string Name, Running Process, Api Probes);
}
