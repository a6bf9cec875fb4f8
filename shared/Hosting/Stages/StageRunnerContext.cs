using Microsoft.Extensions.Logging;

namespace Reenact.Hosting;

/// <summary>What a host gives each of its runners.</summary>
/// <param name="StageGate">Limits the stage's concurrency, over all its lanes.</param>
/// <param name="ProcessGate">Limits the whole process's concurrency.</param>
/// <param name="Stopping">Ends running work when the process must stop.</param>
internal sealed record StageRunnerContext(
    IArtifactStore Store,
    MessageSender Sender,
    int Lane,
    ConcurrencyGate StageGate,
    ConcurrencyGate ProcessGate,
    RetryPolicy RetryPolicy,
    TimeSpan? HeartbeatInterval,
    ILogger Log,
    CancellationToken Stopping);
