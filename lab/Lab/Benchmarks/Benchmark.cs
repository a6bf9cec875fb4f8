using Reenact.Contracts;
using Reenact.Media;

namespace Reenact.Lab;

internal enum BenchCase { Cold, Warm, Long, Jobs, Cores, Broker, Blender }

/// <summary>
/// Measures the table of docs/internals/performance.md. A ratio's two sides take turns, since a shared machine's speed drifts.
/// </summary>
/// <param name="fields">The clip, as a job's fields.</param>
internal sealed class Benchmark(
    string photo, Dictionary<string, string> fields, int runs, Action<string, double> report, CancellationToken cancel)
    : IDisposable
{
    private readonly JobOptions _options = Gateway.ActionResolution.Resolve(
        JobOptions.Parse(fields.GetValueOrDefault, []), fields.ContainsKey("seconds"), Motion.MotionStage.Catalogue, []);

    private readonly ScratchFolder _folder = new();

    public List<BenchRow> Rows { get; } = [];

    public double BaselineSeconds { get; private set; }

    public ColdRun? NewPhoto { get; private set; }

    public ColdRun? KnownPhoto { get; private set; }

    public WarmRun? WarmNewPhoto { get; private set; }

    public WarmRun? WarmKnownPhoto { get; private set; }

    public async Task RunAsync(IReadOnlySet<BenchCase> cases, bool hasBroker)
    {
        // Its avatar stays in the cache, and its video is what the baseline encodes.
        var baseline = new EncodingBaseline(_folder.PathOf(ColdRun.VideoName), _options, _folder, cancel);
        var coldBaseline = await ColdAsync(baseline, cases.Contains(BenchCase.Cold) ? runs : 1);
        if (cases.Contains(BenchCase.Cold))
        {
            var peak = NewPhoto!.PeakMegabytes;
            Rows.Add(BenchRow.OfTimes(
                "Cold `make`, new photo, against the baseline", NewPhoto.Seconds, coldBaseline, "at most 9"));
            Rows.Add(new("Its peak memory, with FFmpeg, in GB", peak / 1000, "at most 1.2", $"{peak:0} MB"));
        }

        var servers = new ServerCases(photo, fields, runs, baseline, _folder, cancel);
        if (cases.Any(each => each is not (BenchCase.Cold or BenchCase.Blender)))
            await WarmAsync(servers, cases);
        if (cases.Contains(BenchCase.Cores))
        {
            report("Timing one core", 0.7);
            Rows.Add(await servers.OneCoreAsync());
        }

        if (cases.Contains(BenchCase.Broker))
        {
            report("Timing the broker and the store", 0.8);
            Rows.Add(await servers.BrokerAsync(hasBroker));
        }

        if (cases.Contains(BenchCase.Blender))
            await BlenderAsync();
        BaselineSeconds = baseline.MedianOfAll;
    }

    public void Dispose() => _folder.Dispose();

    /// <returns>The baseline's seconds meanwhile.</returns>
    private async Task<double> ColdAsync(EncodingBaseline baseline, int times)
    {
        List<double> baselines = [];
        List<ColdRun> fresh = [], known = [];
        var arguments = fields.Select(field => $"--{field.Key}={field.Value}").ToList();
        for (var run = 0; run < times; run++)
        {
            report("Timing make", 0.2 * run / times);
            if (run > 0)
                Directory.Delete(_folder.PathOf("data"), recursive: true);
            fresh.Add(await ColdRun.MeasureAsync(photo, arguments, _folder.Root, cancel));
            baselines.Add(await baseline.MeasureAsync());
            known.Add(await ColdRun.MeasureAsync(photo, arguments, _folder.Root, cancel));
        }

        (NewPhoto, KnownPhoto) = (ColdRun.MedianOf(fresh), ColdRun.MedianOf(known));
        return Median.Of(baselines);
    }

    private async Task WarmAsync(ServerCases servers, IReadOnlySet<BenchCase> cases)
    {
        report("Timing a warm server", 0.2);
        await using var server = await WarmServer.StartAsync(_folder.Root, onOneCore: false, usesBroker: false, cancel);
        var (known, baseline) = await servers.KnownPhotoAsync(server);
        WarmKnownPhoto = known;
        Rows.Add(BenchRow.OfTimes("Warm server, known photo, against the baseline", known.Seconds, baseline, "at most 3"));
        Rows.Add(BenchRow.OfTimes("The same against the clip's length", known.Seconds, _options.Seconds, "under 1"));
        if (cases.Contains(BenchCase.Long))
            Rows.AddRange(await servers.LongClipAsync(server, _options.Seconds, known));
        if (cases.Contains(BenchCase.Warm))
        {
            (WarmNewPhoto, baseline) = await servers.NewPhotoAsync(server);
            Rows.Add(BenchRow.OfTimes(
                "Warm server, new photo, against the baseline", WarmNewPhoto.Seconds, baseline, "at most 6"));
        }

        if (cases.Contains(BenchCase.Jobs))
            Rows.Add(await servers.ManyJobsAsync(server, done => report("Running many jobs", 0.4 + 0.3 * done)));
    }

    private async Task BlenderAsync()
    {
        report("Rendering, here and in Blender", 0.9);
        var (ours, workbench, eevee) = await RenderRate.MeasureAsync(photo, _options, runs, _folder, cancel);
        foreach (var (name, theirs, aim) in new[] { ("Workbench", workbench, "at least 100"), ("Eevee", eevee, "") })
        {
            var measured = theirs is null
                ? $"{ours:0} frames a second; install blender and xvfb to compare"
                : $"{ours:0} and {theirs:0.00} frames a second";
            Rows.Add(new($"Deformation and raster against Blender's {name}", ours / theirs, aim, measured));
        }
    }
}
