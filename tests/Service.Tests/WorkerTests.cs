using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Reenact.Contracts;

namespace Reenact.Service.Tests;

/// <summary>Running workers: scaling them, stopping them and watching them.</summary>
[Collection(nameof(Cluster))]
public sealed partial class WorkerTests(Cluster cluster) : IAsyncLifetime
{
    private Site _site = null!;

    public async Task InitializeAsync() => _site = await new Site(cluster).PrepareAsync();

    public async Task DisposeAsync() => await _site.DisposeAsync();

    [Fact]
    public async Task Two_rendering_workers_share_a_videos_chunks_in_one_trace_with_metrics_for_the_dashboard()
    {
        await using var collector = await Receiver.StartAsync();
        _site.Settings["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url;
        _site.Settings["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        _site.Settings["OTEL_BSP_SCHEDULE_DELAY"] = "200";
        using var probes = new Api($"http://127.0.0.1:{Cluster.FreePorts(1)}");
        Running[] renderers = [_site.Work("rendering"), _site.Work("rendering")];
        var rest = _site.Work("reconstruction", "motion", "deformation", "encoding", "--urls", probes.Url);
        var gateway = _site.Serve();
        Running[] all = [.. renderers, rest, gateway];
        await Task.WhenAll(all.Select(process => process.ReadyAsync()));

        // With one worker held up, the video can only get further through the other.
        var held = _site.Relay.HoldWrite("/layers/0/");
        var job = await _site.Api.SubmitAsync("seconds=6");
        await held.CaughtAsync();
        await Eventually.UntilAsync(async () => (await _site.KeysAsync($"jobs/{job}/work/segments/")).Length == 2);
        held.Release();

        Assert.Equal(72, (await _site.Api.FramesAsync(job)).Length);
        await Patience.UntilAsync(() => renderers.Sum(worker => worker.Count("rendering handled", job)) >= 3);
        Assert.All(renderers, worker => Assert.NotEqual(0, worker.Count("rendering handled", job)));

        await gateway.SaysAsync("gateway handled", job);
        var entries = all.SelectMany(process => process.Entries).Where(entry => entry.Text("State", "Job") == job).ToList();
        var trace = Convert.FromHexString(
            Assert.Single(entries.Select(entry => entry["Scopes"]![0]!.Text("TraceId")).Distinct()));
        foreach (var name in (string[])[.. StageNames.InOrder, StageNames.Gateway, "POST /v1/jobs/"])
            await Eventually.UntilAsync(
                () => Task.FromResult(collector.Received.Any(batch => HasSpan(batch.Body, trace, name))), name);

        await rest.SaysAsync("encoding handled", job);
        Assert.Equal("""{"broker":true,"store":true}""", await probes.Http.GetStringAsync("readyz"));
        Assert.Equal(3, await probes.MetricAsync("reenact_stage_duration_seconds_count", "deformation"));
        Assert.Equal(1, await probes.MetricAsync("reenact_queue_wait_seconds_count", "motion"));
        await AssertDashboardsMetricsExistAsync(probes);
    }

    [Fact]
    public async Task On_SIGTERM_a_worker_finishes_its_message_and_takes_no_other_or_gives_it_back_when_time_is_up()
    {
        _site.Work("reconstruction", "motion", "deformation", "rendering");
        _site.Settings["REENACT_DRAIN_SECONDS"] = "300";
        var patient = _site.Work("encoding");
        await _site.Serve().ReadyAsync();
        _site.FFmpeg.Hold();
        var first = await _site.Api.SubmitAsync(RiggedFFmpeg.HeldSize);
        await _site.FFmpeg.HoldsAsync();

        await patient.SignalAsync("TERM");
        await patient.SaysAsync("Finishing running work");
        var second = await _site.Api.SubmitAsync(RiggedFFmpeg.HeldSize);
        await Eventually.UntilAsync(async () => await _site.WaitingAsync("encoding") == 1);
        _site.FFmpeg.Release();
        Assert.Equal(0, await patient.ExitAsync());
        await _site.Api.EndsAsync(first);
        Assert.Equal(0, patient.Count(second));

        _site.FFmpeg.Hold();
        _site.Settings["REENACT_DRAIN_SECONDS"] = "0";
        var hurried = await _site.Work("encoding").ReadyAsync();
        await _site.FFmpeg.HoldsAsync();
        await hurried.SignalAsync("TERM");
        Assert.Equal(0, await hurried.ExitAsync());
        await Eventually.UntilAsync(async () => await _site.WaitingAsync("encoding") == 1);
        Assert.Equal("processing", (await _site.Api.JobAsync(second)).Text("status"));
    }

    [Theory]
    [InlineData("REENACT_S3_SECRET_KEY", "wrong")]
    [InlineData("REENACT_BROKER", "wrong")]
    [InlineData("REENACT_BROKER", "")]
    public async Task A_worker_with_a_wrong_password_or_no_broker_names_the_setting_and_ends(string setting, string password)
    {
        var right = _site.Settings["REENACT_S3_SECRET_KEY"];
        _site.Settings[setting] = password.Length == 0 ? "" : _site.Settings[setting].Replace(right, password);

        var refused = await _site.RunAsync("worker", "encoding");

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains(setting, refused.Errors);
        Assert.DoesNotContain(right, refused.Errors);
    }

    /// <summary>In OTLP, a span starts with its trace's id, and its name follows the ids, after a tag and a length.</summary>
    private static bool HasSpan(byte[] batch, byte[] trace, string name)
    {
        const int mostBytesOfIds = 100;
        byte[] field = [0x2a, (byte)name.Length, .. System.Text.Encoding.ASCII.GetBytes(name)];
        return Enumerable.Range(0, batch.Length).Any(at => batch.AsSpan(at).StartsWith(trace)
            && batch.AsSpan(at, Math.Min(mostBytesOfIds, batch.Length - at)).IndexOf(field) >= 0);
    }

    private async Task AssertDashboardsMetricsExistAsync(Api worker)
    {
        // These count trouble, which other tests cause and look for.
        string[] ofTrouble = ["reenact_stage_failures_total", "reenact_sweeper_restarts_total", "reenact_webhook_tries_total"];
        var dashboard = JsonNode.Parse(File.ReadAllText(Path.Combine(Checkout.Root, "infra/monitoring/dashboard.json")))!;
        var names = dashboard["panels"]!.AsArray().SelectMany(panel => panel!["targets"]!.AsArray())
            .SelectMany(target => MetricName().Matches(target!.Text("expr"))).Select(match => match.Value).Except(ofTrouble)
            .ToList();

        Assert.NotEmpty(names);
        async Task<string> ScrapeAsync() =>
            await worker.Http.GetStringAsync("metrics") + await _site.Api.Http.GetStringAsync("metrics");
        foreach (var name in names)
            await Eventually.UntilAsync(async () => (await ScrapeAsync()).Contains($"\n{name}{{"), name);
    }

    [GeneratedRegex(@"\b(reenact|dotnet|http_server)_\w+")]
    private static partial Regex MetricName();
}
