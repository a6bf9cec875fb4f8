using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Reenact.Hosting;

/// <summary>Every span's source and every metric. They cost nothing in a process that exports none.</summary>
internal static class Telemetry
{
    public const string Name = "Reenact";

    private static readonly Meter Meter = new(Name);

    // From one small chunk to a long backlog.
    private static readonly InstrumentAdvice<double> Seconds =
        new() { HistogramBucketBoundaries = [0.01, 0.05, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 300, 900, 3600] };

    public static ActivitySource Spans { get; } = new(Name);

    public static Histogram<double> QueueWait { get; } =
        Meter.CreateHistogram("reenact.queue.wait", "s", "From a message's sending to its start", null, Seconds);

    public static Gauge<long> QueueDepth { get; } = Meter.CreateGauge<long>("reenact.queue.depth", null, "Messages that wait");

    public static Histogram<double> StageTime { get; } =
        Meter.CreateHistogram("reenact.stage.duration", "s", "Making and storing one artifact", null, Seconds);

    public static Counter<long> StageRetries { get; } = Counter("reenact.stage.retries", "Tries that met a passing fault");

    public static Counter<long> StageFailures { get; } = Counter("reenact.stage.failures", "Messages that failed their job");

    public static Counter<long> JobsSubmitted { get; } = Counter("reenact.jobs.submitted", "Jobs accepted");

    public static Counter<long> JobsEnded { get; } = Counter("reenact.jobs.ended", "Attempts that reached an outcome");

    public static Counter<long> Restarts { get; } = Counter("reenact.sweeper.restarts", "Stalled jobs that were restarted");

    public static Counter<long> WebhookTries { get; } = Counter("reenact.webhook.tries", "Tries at delivering a webhook");

    public static Counter<long> StoreRequests { get; } = Counter("reenact.store.requests", "Requests to the S3 server");

    public static Counter<long> StoreBytes { get; } =
        Meter.CreateCounter<long>("reenact.store.traffic", "By", "Bytes to and from the S3 server");

    public static KeyValuePair<string, object?> Stage(string name) => Tag("stage", name);

    public static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    private static Counter<long> Counter(string name, string description) => Meter.CreateCounter<long>(name, null, description);
}
