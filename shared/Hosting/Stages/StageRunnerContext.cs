using Microsoft.Extensions.Logging;

namespace Reenact.Hosting;

/// <summary>What a host gives each of its runners.</summary>
/// <param name="Turns">Limits the stage's concurrency, over all its lanes.</param>
/// <param name="Workshop">Limits the whole process's concurrency.</param>
/// <param name="Stopping">Ends running work when the process must stop.</param>
internal sealed record StageRunnerContext(
    IArtifactStore Store,
    MessageSender Courier,
    int Lane,
    ConcurrencyGate Turns,
    ConcurrencyGate Workshop,
    RetryPolicy RetryPolicy,
    TimeSpan? PulseEvery,
    ILogger Log,
    CancellationToken Stopping);
