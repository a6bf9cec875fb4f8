using System.Diagnostics;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>A long-running process: its store, its stages on the bus, its telemetry and its web server.</summary>
internal sealed partial class ServiceProcess(
    Settings settings, ListenUrls urls, Func<IArtifactStore, IReadOnlyList<IStage>> create)
{
    // Time for servers that were started together with this process; an orchestrator starts it again after that.
    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(30);

    // Several heartbeats fit in the time that counts as a stall, so one may be late.
    private const int HeartbeatsAStall = 4;

    /// <summary>Adds to the web server's services, which hold the store and the <see cref="StageHost"/>.</summary>
    public Action<IServiceCollection>? AddServices { get; init; }

    /// <summary>Adds the routes of a service that takes requests.</summary>
    public Action<WebApplication>? AddRoutes { get; init; }

    private bool IsGateway => AddRoutes is not null;

    private LogLevel LogLevel => settings.LogLevel ?? LogLevel.Information;

    /// <summary>Runs stages on the broker's queues until <paramref name="stop"/>.</summary>
    public static Task<int> WorkAsync(
        Settings settings, ListenUrls urls, Func<IArtifactStore, IReadOnlyList<IStage>> create, CancellationToken stop) =>
        settings.Broker is null
            ? throw SettingValues.Invalid("A worker needs a broker; set REENACT_BROKER, or use `reenact serve` on its own.")
            : new ServiceProcess(settings, urls, create).RunAsync(stop);

    public async Task<int> RunAsync(CancellationToken stop)
    {
        using var bucket = settings.S3 is { } s3 ? new S3Store(s3) : null;
        var store = bucket ?? (IArtifactStore)OpenFolder();
        var stages = create(store);
        await using var bus = new StageHost(store, stages)
        {
            Broker = settings.Broker is { } broker ? new(broker) : null,
            IsShared = true,
            HeartbeatInterval = settings.StallTime / HeartbeatsAStall,
            LogLevel = LogLevel,
            LogsJson = Console.IsErrorRedirected,
        };
        var names = string.Join(", ", stages.Select(stage => stage.Name));
        await using var web = Build(stages.Count == 1 ? $"reenact-{names}" : "reenact", store, bus);
        var log = web.Services.GetRequiredService<ILoggerFactory>().CreateLogger(Telemetry.Name);

        var away = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        if (bucket is not null)
            await OnceReachableAsync("REENACT_S3_URL", bucket.PrepareAsync, log, stop);
        var connected = OnceReachableAsync("REENACT_BROKER", bus.StartAsync, log, stop, IsGateway ? away : null);
        // A gateway can store jobs without the broker, so one that starts during an outage does not wait for its end.
        await await Task.WhenAny(connected, away.Task);
        if (urls.All.Count > 0)
            await ListenAsync(web, log, stop);
        LogReady(log, names);
        await connected.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!stop.IsCancellationRequested)
            await connected;
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        LogDraining(log, settings.DrainTime.TotalSeconds);
        using var deadline = new CancellationTokenSource(settings.DrainTime);
        // Requests need the bus to their end, whereas a worker's probes should answer until it has drained.
        if (IsGateway)
            await web.StopAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await bus.DrainAsync(deadline.Token);
        return ProgramShell.Success;
    }

    private FolderStore OpenFolder()
    {
        settings.OpenStore();
        // Chunks are large, and one that a power cut damaged is made again.
        return new(settings.DataFolder) { MustReachDisk = key => !key.Contains("/work/", StringComparison.Ordinal) };
    }

    private WebApplication Build(string name, IArtifactStore store, StageHost bus)
    {
        // An empty builder reads no settings file, so nothing but --urls can open a port.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Configuration.AddInMemoryCollection(Environment.GetEnvironmentVariables().Keys.Cast<string>()
            .Where(variable => variable.StartsWith("OTEL_", StringComparison.Ordinal))
            .Select(variable => KeyValuePair.Create(variable, Environment.GetEnvironmentVariable(variable))));
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.AddServerHeader = false)
            .UseUrls([.. urls.All.Select(url => $"http://{url.Host}:{url.Port}")]);
        builder.Logging.ToStandardError(LogLevel, bus.LogsJson);
        // A port that is taken gets one sentence, not a stack trace as well.
        builder.Logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        builder.Services.AddRoutingCore().AddSingleton(settings).AddSingleton(store).AddSingleton(bus)
            .AddSingleton<IHostLifetime, ShellLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = Timeout.InfiniteTimeSpan);
        builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(name).AddEnvironmentVariableDetector())
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0))
            .WithTracing(tracing =>
            {
                tracing.AddSource(Telemetry.Name, "MassTransit")
                    .AddAspNetCoreInstrumentation(web => web.Filter = http => http.Request.Path.StartsWithSegments("/v1"));
                if ((builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"] ?? "").Length > 0)
                    tracing.AddOtlpExporter();
            });
        AddServices?.Invoke(builder.Services);

        var app = builder.Build();
        // They would otherwise start with the web server, after the first messages and not at all in some workers.
        app.Services.GetRequiredService<TracerProvider>();
        app.Services.GetRequiredService<MeterProvider>();
        AddRoutes?.Invoke(app);
        app.MapProbes(store, bus, needsBroker: !IsGateway);
        return app;
    }

    private async Task ListenAsync(WebApplication web, ILogger log, CancellationToken stop)
    {
        try
        {
            await web.StartAsync(stop);
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            var (where, cause) = (string.Join(" or ", urls.All), fault.GetBaseException().Message);
            throw new BadInputException(ErrorCodes.InvalidOption, $"{where} cannot be listened on ({cause}); give other --urls.");
        }

        foreach (var url in web.Urls)
            LogListening(log, url);
    }

    /// <param name="missed">If given, it is completed at the first failure, and the wait has no timeout.</param>
    private static async Task OnceReachableAsync(
        string setting, Func<CancellationToken, Task> start, ILogger log, CancellationToken stop,
        TaskCompletionSource? missed = null)
    {
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(TimeSpan.FromSeconds(2), stop))
        {
            try
            {
                await start(stop);
                return;
            }
            catch (UnavailableException away)
            {
                var cause = away.GetBaseException().Message;
                if (missed is null && clock.Elapsed > StartTimeout)
                    throw new UnavailableException($"{away.Message} Check {setting}, and that its server is running ({cause}).");
                LogWaiting(log, setting, cause);
                missed?.TrySetResult();
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Waiting for the server in {Setting}: {Cause}")]
    private static partial void LogWaiting(ILogger log, string setting, string cause);

    [LoggerMessage(LogLevel.Information, "Listening on {Url}")]
    private static partial void LogListening(ILogger log, string url);

    [LoggerMessage(LogLevel.Information, "Ready: {Stages}")]
    private static partial void LogReady(ILogger log, string stages);

    [LoggerMessage(LogLevel.Information, "Finishing running work, for up to {Seconds} s")]
    private static partial void LogDraining(ILogger log, double seconds);

    /// <summary>Leaves signals to <see cref="ProgramShell"/>.</summary>
    private sealed class ShellLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
