using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Cli;

internal enum BenchCase { Cold, Warm, Long, Jobs, Cores, Broker, Blender }

/// <param name="Ratio">Null where the case could not be run.</param>
/// <param name="Measured">What the ratio is made of, or why there is none.</param>
internal sealed record BenchRow(string Case, double? Ratio, string Aim, string Measured);

/// <summary>Measures the table of docs/performance.md. Every ratio's two sides are measured in this one run.</summary>
/// <param name="fields">The clip, as a job's fields.</param>
internal sealed class Benchmark(string photo, Dictionary<string, string> fields, int runs, ProgressBar bar,
    CancellationToken cancel) : IDisposable
{
    private const int LongFactor = 10, Jobs = 200, SettlingJobs = 20, JobsAtOnce = 4, JobsAPhoto = 50;

    private readonly ScratchFolder _folder = new();
    private readonly JobOptions _options = Gateway.Directing.Settle(
        JobOptions.Parse(fields.GetValueOrDefault, []), fields.ContainsKey("seconds"), Motion.MotionStage.Catalogue, []);

    private readonly List<string> _jobs = [];
    private int _photos;

    public List<BenchRow> Rows { get; } = [];

    public double FloorSeconds { get; private set; }

    public ColdRun? NewPhoto { get; private set; }

    public ColdRun? KnownPhoto { get; private set; }

    public WarmRun? WarmNewPhoto { get; private set; }

    public WarmRun? WarmKnownPhoto { get; private set; }

    public async Task RunAsync(IReadOnlySet<BenchCase> cases, bool hasBroker)
    {
        // Its avatar stays in the cache, and its video is what the floor encodes.
        await ColdAsync(cases.Contains(BenchCase.Cold) ? runs : 1);
        FloorSeconds = await FloorAsync();
        if (cases.Contains(BenchCase.Cold))
        {
            Add("Cold `make`, new photo, against the floor", NewPhoto!.Seconds, FloorSeconds, "at most 9", "s");
            Rows.Add(
                new("Its peak memory, with FFmpeg, in GB", NewPhoto.PeakMegabytes / 1000, "at most 1.2",
                    $"{NewPhoto.PeakMegabytes:0} MB"));
        }

        if (cases.Any(each => each is not (BenchCase.Cold or BenchCase.Blender)))
            await WarmAsync(cases);
        if (cases.Contains(BenchCase.Cores))
            await OneCoreAsync();
        if (cases.Contains(BenchCase.Broker))
            await BrokerAsync(hasBroker);
        if (!cases.Contains(BenchCase.Blender))
            return;
        bar.Report("Drawing, here and in Blender", 0.9);
        var (ours, workbench, eevee) = await DrawingRate.MeasureAsync(photo, _options, runs, _folder, cancel);
        foreach (var (name, theirs, aim) in new[] { ("Workbench", workbench, "at least 100"), ("Eevee", eevee, "") })
        {
            var title = $"Deformation and raster against Blender's {name}";
            Rows.Add(
                new(title, ours / theirs, aim, theirs is null ? $"{ours:0} frames a second; install blender and xvfb to compare"
                    : $"{ours:0} and {theirs:0.00} frames a second"));
        }
    }

    public void Dispose() => _folder.Dispose();

    private void Add(string name, double ours, double other, string aim, string unit) =>
        Rows.Add(
            new(name, ours / other, aim, unit == "s" ? $"{ours:0.00} and {other:0.00} s" : $"{ours:0} and {other:0} {unit}"));

    private async Task ColdAsync(int times)
    {
        List<ColdRun> fresh = [], known = [];
        var arguments = fields.Select(field => $"--{field.Key}={field.Value}").ToList();
        for (var run = 0; run < times; run++)
        {
            bar.Report("Timing make", 0.2 * run / times);
            if (run > 0)
                Directory.Delete(_folder.PathOf("data"), recursive: true);
            fresh.Add(await ColdRun.MeasureAsync(photo, arguments, _folder.Root, cancel));
            known.Add(await ColdRun.MeasureAsync(photo, arguments, _folder.Root, cancel));
        }

        (NewPhoto, KnownPhoto) = (ColdRun.Median(fresh), ColdRun.Median(known));
    }

    private async Task<double> FloorAsync()
    {
        var raw = _folder.PathOf("frames.yuv");
        string[] ffmpeg = ["ffmpeg", "-nostdin", "-v", "error", "-y"], asRaw = ["-f", "rawvideo", "-pix_fmt", "yuv420p"];
        await Measure.RunAsync([.. ffmpeg, "-i", _folder.PathOf(ColdRun.VideoName), .. asRaw, raw], cancel);
        var seconds = new List<double>();
        for (var run = 0; run < runs; run++)
        {
            seconds.Add((await Measure.RunAsync(
                [
                    .. ffmpeg, .. asRaw, "-video_size", $"{_options.Width}x{_options.Height}", "-framerate",
                        $"{_options.Fps}", "-i", raw,
                    "-c:v", "libx264", "-preset", "veryfast", "-crf", "20", _folder.PathOf("floor.mp4"),
                ],
                cancel)).Seconds);
        }

        File.Delete(raw);
        return Measure.Median(seconds);
    }

    private async Task WarmAsync(IReadOnlySet<BenchCase> cases)
    {
        bar.Report("Timing a warm server", 0.2);
        await using var server = await WarmServer.StartAsync(_folder.Root, onOneCore: false, usesBroker: false, cancel);
        var known = WarmKnownPhoto = await TimeAsync(server, () => photo);
        Add("Warm server, known photo, against the floor", known.Seconds, FloorSeconds, "at most 3", "s");
        Add("The same against the clip's length", known.Seconds, _options.Seconds, "under 1", "s");
        if (cases.Contains(BenchCase.Long))
        {
            var seconds = Math.Min(_options.Seconds * LongFactor, Limits.OutputSeconds);
            var (longer, _) =
                await server.MakeAsync(photo, new Dictionary<string, string>(fields) { ["seconds"] = $"{seconds}" }, cancel);
            Add($"A clip of {seconds} s against one of {_options.Seconds}: time", longer.Seconds, known.Seconds,
                "at most 10.5", "s");
            Add("The same: peak memory", longer.PeakMegabytes, known.PeakMegabytes, "at most 1.2", "MB");
        }

        if (cases.Contains(BenchCase.Warm))
        {
            WarmNewPhoto = await TimeAsync(server, NewPhotoFile);
            Add("Warm server, new photo, against the floor", WarmNewPhoto.Seconds, FloorSeconds, "at most 6", "s");
        }

        if (cases.Contains(BenchCase.Jobs))
            await ManyJobsAsync(server);
    }

    /// <summary>The clips are short and small: what a job leaves behind does not depend on its size.</summary>
    private async Task ManyJobsAsync(WarmServer server)
    {
        var (levels, current) = (new List<double>(), photo);
        for (var first = 0; first < Jobs; first += JobsAtOnce)
        {
            bar.Report($"Running {Jobs} jobs", 0.4 + 0.3 * first / Jobs);
            current = first % JobsAPhoto < JobsAtOnce ? NewPhotoFile() : current;
            await Task.WhenAll(Enumerable.Range(first, JobsAtOnce).Select(job => server.MakeAsync(
                current, new Dictionary<string, string>(fields)
                {
                    ["seconds"] = "0.2",
                    ["size"] = "180x320",
                    ["seed"] = $"{job}"
                }, cancel)));
            levels.Add(server.Megabytes);
        }

        var span = SettlingJobs / JobsAtOnce;
        Add($"Memory over the last {SettlingJobs} of {Jobs} jobs against the second {SettlingJobs}",
            Measure.Median(levels[^span..]), Measure.Median(levels[span..(2 * span)]), "level", "MB");
    }

    private async Task OneCoreAsync()
    {
        var name = $"{Environment.ProcessorCount} cores against one";
        if (!Measure.IsInstalled("taskset"))
        {
            Rows.Add(new(name, null, "at least 1.7", "install taskset to compare"));
            return;
        }

        bar.Report("Timing one core", 0.7);
        await using var server = await WarmServer.StartAsync(_folder.Root, onOneCore: true, usesBroker: false, cancel);
        Add(name, (await TimeAsync(server, () => photo)).Seconds, WarmKnownPhoto!.Seconds, "at least 1.7", "s");
    }

    private async Task BrokerAsync(bool hasBroker)
    {
        const string name = "Through RabbitMQ and S3 against embedded", aim = "at most 1.4";
        if (!hasBroker)
        {
            Rows.Add(new(name, null, aim, "set REENACT_BROKER and the S3 settings to compare"));
            return;
        }

        bar.Report("Timing the broker and the store", 0.8);
        await using var server = await WarmServer.StartAsync(_folder.Root, onOneCore: false, usesBroker: true, cancel);
        _jobs.Clear();
        var before = 0.0;
        var run = await TimeAsync(server, () => photo, async () => before = await server.MovedMegabytesAsync(cancel));
        Add(name, run.Seconds, WarmKnownPhoto!.Seconds, aim, "s");
        Rows[^1] =
            Rows[^1] with
            {
                Measured = $"{Rows[^1].Measured}; {(await server.MovedMegabytesAsync(cancel) - before) / runs:0} " +
            $"MB moved a clip"
            };
        foreach (var job in _jobs)
            await server.DeleteAsync(job, cancel);
    }

    /// <summary>The median of the runs, after one that warms the server up.</summary>
    private async Task<WarmRun> TimeAsync(WarmServer server, Func<string> photoPath, Func<Task>? whenWarm = null)
    {
        var timed = new List<WarmRun>();
        for (var run = 0; run <= runs; run++)
        {
            var (result, id) = await server.MakeAsync(photoPath(), fields, cancel);
            timed.Add(result);
            _jobs.Add(id);
            if (run == 0 && whenWarm is not null)
                await whenWarm();
        }

        return WarmRun.Median(timed[1..]);
    }

    /// <summary>The photo with bytes after its end, which the cache takes for another.</summary>
    private string NewPhotoFile()
    {
        var path = _folder.PathOf($"photo-{++_photos}");
        File.WriteAllBytes(path, [.. File.ReadAllBytes(photo), .. BitConverter.GetBytes(_photos)]);
        return path;
    }
}
