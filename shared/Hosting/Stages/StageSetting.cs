using Microsoft.Extensions.Logging;

namespace Reenact.Hosting;

/// <summary>What a host gives each of its runners.</summary>
/// <param name="Turns">The stage's places, which its lanes share.</param>
/// <param name="Workshop">The whole process's.</param>
/// <param name="Stopping">Ends running work when the process must stop.</param>
internal sealed record StageSetting(
    IArtifactStore Store,
    Courier Courier,
    int Lane,
    Workshop Turns,
    Workshop Workshop,
    IReadOnlyList<TimeSpan> RetryDelays,
    TimeSpan? PulseEvery,
    ILogger Log,
    CancellationToken Stopping);
