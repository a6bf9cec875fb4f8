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
    private readonly Workshop _workshop = new(stages.Sum(stage => stage.Concurrency));
    private ServiceProvider? _services;
    private IBusControl? _bus;
    private Task? _stopped;

    /// <summary>Null for the in-memory transport.</summary>
    public RabbitBroker? Broker { get; init; }

    /// <summary>The pause before each new try after a passing fault.</summary>
    public IReadOnlyList<TimeSpan> RetryDelays { get; init; } =
        [TimeSpan.FromSeconds(0.25), TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(4)];

    /// <summary>How often a busy worker shows the sweeper that it is alive. Null where there is no sweeper.</summary>
    public TimeSpan? PulseEvery { get; init; }

    /// <summary>The least level that is logged, on stderr.</summary>
    public LogLevel LogLevel { get; init; } = LogLevel.None;

    /// <summary>Whether logs are a JSON object a line.</summary>
    public bool LogsJson { get; init; }

    /// <summary>Whether every queue of this process is being consumed.</summary>
    public bool IsConnected => _stopped is null && _bus?.CheckHealth().Status == BusHealthStatus.Healthy;

    /// <summary>Whether unfinished jobs' messages went with the last process.</summary>
    public bool ForgetsMessages => Broker is null;

    private IBusControl Bus => _bus ?? throw new InvalidOperationException("The host has not started.");

    /// <summary>
    /// Has every such message shown to <paramref name="see"/>, one at a time. Call it before an in-memory start.
    /// </summary>
    public void Watch<TMessage>(Action<TMessage> see) where TMessage : class =>
        _watchers.Add(endpoint => endpoint.Handler<TMessage>(context =>
        {
            see(context.Message);
            return Task.CompletedTask;
        }));

    /// <summary>Treats a job's messages as redelivered, since it may be what ended the last process.</summary>
    public void Suspect(JobId job) => _workshop.Suspect(job);

    public async Task StartAsync(CancellationToken cancel)
    {
        // Stages block pool threads in parallel loops, and the pool would add the threads that the bus needs only slowly.
        ThreadPool.GetMinThreads(out var workers, out var completions);
        ThreadPool.SetMinThreads(Math.Max(workers, 2 * Environment.ProcessorCount + stages.Count), completions);

        if (Broker is not null)
            await Broker.DeclareAsync(cancel);
        foreach (var stage in stages)
            await stage.StartAsync(store, cancel);
        _services = new ServiceCollection().AddLogging(logging => logging.ToStandardError(LogLevel, LogsJson))
            .AddMassTransit(ConfigureBus).BuildServiceProvider();
        var bus = _services.GetRequiredService<IBusControl>();
        await bus.StartAsync(cancel);
        _bus = bus;
    }

    public Task PublishAsync(IJobMessage message, CancellationToken cancel) => Bus.PublishConfirmedAsync(message, cancel);

    /// <summary>Whether any message may be waiting for a worker.</summary>
    public async Task<bool> HasBacklogAsync(CancellationToken cancel)
    {
        if (Broker is null)
            return _workshop.IsBusy;
        var waiting = await Broker.DeclareAsync(cancel);
        foreach (var (stage, messages) in waiting)
            Telemetry.QueueDepth.Record(messages, Telemetry.Stage(stage));
        return waiting.Values.Any(messages => messages > 0);
    }

    /// <summary>Takes no more messages, and waits for running work until <paramref name="deadline"/>.</summary>
    public async Task DrainAsync(CancellationToken deadline)
    {
        _stopped ??= _bus?.StopAsync(CancellationToken.None) ?? Task.CompletedTask;
        await _stopped.WaitAsync(deadline).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Cancels running work, and waits for it to end. A broker then gives its messages to another worker.</summary>
    public async ValueTask DisposeAsync()
    {
        // Stopping comes first, or the broker would hand a cancelled message straight back.
        await DrainAsync(new(canceled: true));
        await _stopping.CancelAsync();
        using var limit = new CancellationTokenSource(LongestStop);
        await DrainAsync(limit.Token);
        if (_services is not null)
            await _services.DisposeAsync();
    }

    private void ConfigureBus(IBusRegistrationConfigurator registration)
    {
        registration.DisableUsageTelemetry();
        if (Broker is { } broker)
            registration.UsingRabbitMq((context, bus) => ConfigureRabbitMq(context, bus, broker));
        else
            registration.UsingInMemory(ConfigureInMemory);
    }

    private void ConfigureInMemory(IServiceProvider services, IInMemoryBusFactoryConfigurator bus)
    {
        foreach (var stage in stages)
            bus.ReceiveEndpoint(Queues.Of(stage.Name), endpoint => ConfigureStage(endpoint, stage, services));
        if (_watchers.Count == 0)
            return;
        bus.ReceiveEndpoint("reenact-watcher", endpoint =>
        {
            endpoint.ConcurrentMessageLimit = 1;
            _watchers.ForEach(watch => watch(endpoint));
        });
    }

    private void ConfigureRabbitMq(IServiceProvider services, IRabbitMqBusFactoryConfigurator bus, RabbitBroker broker)
    {
        void Receive(string queue, Action<IReceiveEndpointConfigurator> configure) => bus.ReceiveEndpoint(queue, endpoint =>
        {
            RabbitBroker.Shape(endpoint, queue);
            configure(endpoint);
        });

        broker.Connect(bus);
        foreach (var stage in stages)
            Receive(Queues.Of(stage.Name), endpoint => ConfigureStage(endpoint, stage, services));
        if (stages.All(stage => stage.Name != StageNames.Gateway))
            return;
        Receive(Queues.DeadLetters, endpoint =>
        {
            endpoint.ConfigureConsumeTopology = false;
            foreach (var (stage, messages) in Queues.MessagesByStage)
                Array.ForEach(messages, message => Call(nameof(AddDeadLetterConsumer), message, endpoint, stage));
        });
    }

    private void ConfigureStage(IReceiveEndpointConfigurator endpoint, IStage stage, IServiceProvider services)
    {
        // A larger prefetch would let one worker hoard messages while others idle.
        endpoint.PrefetchCount = stage.Concurrency;
        endpoint.ConcurrentMessageLimit = stage.Concurrency;
        var log = services.GetRequiredService<ILoggerFactory>().CreateLogger(Telemetry.Name);
        StageSetting setting = new(store, _workshop, RetryDelays, PulseEvery, log, _stopping.Token);
        foreach (var message in Queues.TakenBy(stage))
            Call(nameof(AddRunner), message, endpoint, stage, setting);
    }

    private static void Call(string method, Type message, params object[] arguments) => typeof(StageHost)
        .GetMethod(method, BindingFlags.Static | BindingFlags.NonPublic)!.MakeGenericMethod(message).Invoke(null, arguments);

    private static void AddRunner<TMessage>(IReceiveEndpointConfigurator endpoint, IStage<TMessage> stage, StageSetting setting)
        where TMessage : class, IJobMessage => endpoint.Consumer(() => new StageRunner<TMessage>(stage, setting));

    private static void AddDeadLetterConsumer<TMessage>(IReceiveEndpointConfigurator endpoint, string stage)
        where TMessage : class, IJobMessage => endpoint.Consumer(() => new DeadLetterConsumer<TMessage>(stage));
}
