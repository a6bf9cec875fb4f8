using System.Reflection;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>Runs stages as consumers on the bus. Only this class knows which transport that is.</summary>
internal sealed class StageHost(IArtifactStore store, IReadOnlyList<IStage> stages) : IAsyncDisposable
{
    // Running work is cancelled first, so this is only for a step that cannot be interrupted.
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource _stopping = new();
    private readonly List<Action<IReceiveEndpointConfigurator>> _watchers = [];
    private ServiceProvider? _services;
    private IBusControl? _bus;

    /// <summary>The pause before each new try after a passing fault.</summary>
    public IReadOnlyList<TimeSpan> RetryDelays { get; init; } =
        [TimeSpan.FromSeconds(0.25), TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(4)];

    /// <summary>The least level that is logged, on stderr.</summary>
    public LogLevel LogLevel { get; init; } = LogLevel.None;

    /// <summary>Has every such message shown to <paramref name="see"/>, one at a time. Call it before the start.</summary>
    public void Watch<TMessage>(Action<TMessage> see) where TMessage : class =>
        _watchers.Add(endpoint => endpoint.Handler<TMessage>(context =>
        {
            see(context.Message);
            return Task.CompletedTask;
        }));

    public async Task StartAsync(CancellationToken cancel)
    {
        // Stages block pool threads in parallel loops, and the pool would add the threads that the bus needs only slowly.
        ThreadPool.GetMinThreads(out var workers, out var completions);
        ThreadPool.SetMinThreads(Math.Max(workers, 2 * Environment.ProcessorCount + stages.Count), completions);

        foreach (var stage in stages)
            await stage.StartAsync(store, cancel);
        _services = new ServiceCollection().AddLogging(ConfigureLogging).AddMassTransit(ConfigureBus).BuildServiceProvider();
        var bus = _services.GetRequiredService<IBusControl>();
        await bus.StartAsync(cancel);
        _bus = bus;
    }

    public Task PublishAsync(IJobMessage message, CancellationToken cancel) =>
        (_bus ?? throw new InvalidOperationException("The host has not started.")).Publish(message, message.GetType(), cancel);

    /// <summary>Cancels running work, and waits for it to end.</summary>
    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        if (Interlocked.Exchange(ref _bus, null) is { } bus)
            await Task.WhenAny(bus.StopAsync(CancellationToken.None), Task.Delay(LongestStop));
        if (_services is not null)
            await _services.DisposeAsync();
    }

    private void ConfigureLogging(ILoggingBuilder logging)
    {
        logging.SetMinimumLevel(LogLevel);
        if (LogLevel != LogLevel.None)
            logging.AddSimpleConsole().AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
    }

    private void ConfigureBus(IBusRegistrationConfigurator registration)
    {
        registration.DisableUsageTelemetry();
        registration.UsingInMemory((context, bus) =>
        {
            var log = context.GetRequiredService<ILoggerFactory>().CreateLogger("Reenact");
            foreach (var stage in stages)
                bus.ReceiveEndpoint($"reenact-{stage.Name}", endpoint => ConfigureStage(endpoint, stage, log));
            if (_watchers.Count == 0)
                return;
            bus.ReceiveEndpoint("reenact-watcher", endpoint =>
            {
                endpoint.ConcurrentMessageLimit = 1;
                _watchers.ForEach(watch => watch(endpoint));
            });
        });
    }

    private void ConfigureStage(IReceiveEndpointConfigurator endpoint, IStage stage, ILogger log)
    {
        // A larger prefetch would let one worker hoard messages while others idle.
        endpoint.PrefetchCount = stage.Concurrency;
        endpoint.ConcurrentMessageLimit = stage.Concurrency;
        var addRunner = typeof(StageHost).GetMethod(nameof(AddRunner), BindingFlags.Instance | BindingFlags.NonPublic)!;
        foreach (var role in stage.GetType().GetInterfaces())
        {
            if (role.IsGenericType && role.GetGenericTypeDefinition() == typeof(IStage<>))
                addRunner.MakeGenericMethod(role.GenericTypeArguments).Invoke(this, [endpoint, stage, log]);
        }
    }

    private void AddRunner<TMessage>(IReceiveEndpointConfigurator endpoint, IStage<TMessage> stage, ILogger log)
        where TMessage : class, IJobMessage =>
        endpoint.Consumer(() => new StageRunner<TMessage>(stage, store, RetryDelays, log, _stopping.Token));
}
