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
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource _stopping = new();
    private readonly List<Action<IReceiveEndpointConfigurator>> _watchers = [];
    private readonly ConcurrencyGate _processGate = new(stages.Sum(PermitsOf));
    private MessageSender? _sender;
    private ServiceProvider? _services;
    private IBusControl? _bus;
    private Task? _stopped;

    /// <summary>Null for the in-memory transport.</summary>
    public RabbitBroker? Broker { get; init; }

    /// <summary>Whether several API keys may have work, so that every one of the <see cref="Lanes"/> is served.</summary>
    public bool IsShared { get; init; }

    /// <summary>The delay before each retry of a transient fault, for the <see cref="RetryPolicy"/>.</summary>
    public IReadOnlyList<TimeSpan> RetryDelays { get; init; } = RetryPolicy.DefaultRetryDelays;

    /// <summary>How often a busy worker stores a heartbeat for the sweeper. Null where there is no sweeper.</summary>
    public TimeSpan? HeartbeatInterval { get; init; }

    /// <summary>The least level that is logged, on stderr.</summary>
    public LogLevel LogLevel { get; init; } = LogLevel.None;

    /// <summary>Whether logs are a JSON object a line.</summary>
    public bool LogsJson { get; init; }

    /// <summary>Whether every queue of this process is being consumed.</summary>
    public bool IsConnected => _stopped is null && _bus?.CheckHealth().Status == BusHealthStatus.Healthy;

    /// <summary>Whether unfinished jobs' messages were lost with the last process, as the in-memory transport's are.</summary>
    public bool ForgetsMessages => Broker is null;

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
    public void Suspect(JobId job) => _processGate.Suspect(job);

    public async Task StartAsync(CancellationToken cancel)
    {
        // Stages block pool threads in parallel loops, and the pool would add the threads that the bus needs only slowly.
        ThreadPool.GetMinThreads(out var workers, out var completions);
        ThreadPool.SetMinThreads(Math.Max(workers, (IsShared ? 4 : 2) * Environment.ProcessorCount + stages.Count), completions);

        _sender ??= new(countsWaiting: Broker is null);
        // These need only the store, so a gateway can take jobs while the broker is away.
        var starting = Task.WhenAll(stages.Select(stage => stage.StartAsync(store, cancel)));
        _services ??= new ServiceCollection().AddLogging(logging => logging.ToStandardError(LogLevel, LogsJson))
            .AddMassTransit(ConfigureBus).BuildServiceProvider();
        var bus = _services.GetRequiredService<IBusControl>();
        await starting;
        if (Broker is not null)
            await Broker.DeclareAsync(cancel);
        await bus.StartAsync(cancel);
        _bus = bus;
        foreach (var stage in stages)
            _sender.Count(stage.Name, 0);
    }

    /// <inheritdoc cref="MessageSender.SendAsync"/>
    public async Task PublishAsync(IJobMessage message, CancellationToken cancel)
    {
        var bus = _bus ?? throw new UnavailableException("The broker does not answer.");
        await _sender!.SendAsync(bus, bus, message, IsShared ? await LaneOfAsync(message.Job, cancel) : 0, cancel);
    }

    /// <summary>For each lane, whether any message of its jobs may be waiting for a worker.</summary>
    public async Task<bool[]> FindBacklogsAsync(CancellationToken cancel)
    {
        if (Broker is null)
            return [.. Enumerable.Repeat(_processGate.IsBusy, Lanes.Count)];
        var queues = await Broker.SurveyAsync(cancel);
        foreach (var (stage, waiting, _) in queues)
            Telemetry.QueueDepth.Record(waiting.Sum(), Telemetry.Stage(stage));
        bool HasBacklog(int lane) => queues.Any(stage => stage.Waiting[lane % stage.Waiting.Count] > 0);
        return [.. Enumerable.Range(0, Lanes.Count).Select(HasBacklog)];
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
        using var limit = new CancellationTokenSource(StopTimeout);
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
            ConfigureStage(stage, LogOf(services), (queue, configure) => bus.ReceiveEndpoint(queue, configure));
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
            broker.ConfigureEndpoint(endpoint, queue, LogOf(services));
            configure(endpoint);
        });

        broker.Connect(bus);
        foreach (var stage in stages)
            ConfigureStage(stage, LogOf(services), Receive);
        if (stages.All(stage => stage.Name != StageNames.Gateway))
            return;
        Receive(Queues.DeadLetters, endpoint =>
        {
            endpoint.ConfigureConsumeTopology = false;
            foreach (var (stage, messages) in Queues.MessagesByStage)
                Array.ForEach(messages, message => Call(nameof(AddDeadLetterConsumer), message, endpoint, stage, broker));
        });
    }

    private void ConfigureStage(IStage stage, ILogger log, Action<string, Action<IReceiveEndpointConfigurator>> receive)
    {
        // Each lane prefetches only a few messages, and they get the stage's permits first in, first out (FIFO).
        var stageGate = new ConcurrencyGate(PermitsOf(stage));
        foreach (var lane in Enumerable.Range(0, IsShared ? Queues.LanesOf(stage.Name) : 1))
        {
            receive(Queues.Of(stage.Name, lane), endpoint =>
            {
                // A larger prefetch would let one worker hoard messages while others idle.
                endpoint.PrefetchCount = stage.Concurrency;
                endpoint.ConcurrentMessageLimit = stage.Concurrency;
                endpoint.ConfigureConsumeTopology = lane == 0;
                var context = new StageRunnerContext(
                    store, _sender!, lane, stageGate, _processGate, new(RetryDelays), HeartbeatInterval, log, _stopping.Token);
                foreach (var message in Queues.TakenBy(stage))
                    Call(nameof(AddRunner), message, endpoint, stage, context);
            });
        }
    }

    private async Task<int> LaneOfAsync(JobId job, CancellationToken cancel)
    {
        try
        {
            return (await store.ReadAsync(Artifacts.Job(job), cancel)).Lane;
        }
        catch (ArtifactLostException)
        {
            // The first stage finds the same, and knows what to do.
            return 0;
        }
    }

    private static int PermitsOf(IStage stage) => stage.Concurrency + Lanes.SparePermits;

    private static ILogger LogOf(IServiceProvider services) =>
        services.GetRequiredService<ILoggerFactory>().CreateLogger(Telemetry.Name);

    private static void Call(string method, Type message, params object[] arguments) => typeof(StageHost)
        .GetMethod(method, BindingFlags.Static | BindingFlags.NonPublic)!.MakeGenericMethod(message).Invoke(null, arguments);

    private static void AddRunner<TMessage>(
        IReceiveEndpointConfigurator endpoint, IStage<TMessage> stage, StageRunnerContext context)
        where TMessage : class, IJobMessage => endpoint.Consumer(() => new StageRunner<TMessage>(stage, context));

    private static void AddDeadLetterConsumer<TMessage>(IReceiveEndpointConfigurator endpoint, string stage, RabbitBroker broker)
        where TMessage : class, IJobMessage => endpoint.Consumer(() => new DeadLetterConsumer<TMessage>(stage, broker));
}
