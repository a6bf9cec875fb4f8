using Microsoft.Extensions.Logging;

namespace Reenact.Hosting;

/// <summary>What a host gives each of its runners.</summary>
/// <param name="Stopping">Ends running work when the process must stop.</param>
internal sealed record StageSetting(
    IArtifactStore Store,
    Workshop Workshop,
    IReadOnlyList<TimeSpan> RetryDelays,
    TimeSpan? PulseEvery,
    ILogger Log,
    CancellationToken Stopping);
