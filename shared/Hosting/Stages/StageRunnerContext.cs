using Microsoft.Extensions.Logging;

namespace Reenact.Hosting;

/// <summary>What a host gives each of its runners.</summary>
/// <param name="Turns">The stage's places, which its lanes share.</param>
/// <param name="Workshop">The whole process's.</param>
/// <param name="Stopping">Ends running work when the process must stop.</param>
internal sealed record StageRunnerContext(
    IArtifactStore Store,
    MessageSender Courier,
    int Lane,
    ConcurrencyGate Turns,
    ConcurrencyGate Workshop,
    IReadOnlyList<TimeSpan> RetryDelays,
    TimeSpan? PulseEvery,
    ILogger Log,
    CancellationToken Stopping);
