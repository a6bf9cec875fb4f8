using System.Collections.Concurrent;
using System.Threading.RateLimiting;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// A process's places for work. A message that may have killed a worker takes them all, so that if it kills this one too,
/// no other job shares the blame.
/// </summary>
#pragma warning disable CA1001 // The limiter holds no resource, and cancelled work may leave after its host has gone.
internal sealed class ConcurrencyGate(int places)
#pragma warning restore CA1001
{
    private readonly ConcurrencyLimiter _places = new(new() { PermitLimit = places, QueueLimit = int.MaxValue });
    private readonly ConcurrentDictionary<JobId, bool> _suspects = [];

    public bool IsBusy => _places.IdleDuration is null;

    public void Suspect(JobId job) => _suspects[job] = true;

    public bool Suspects(JobId job) => _suspects.ContainsKey(job);

    public async Task<IDisposable> EnterAsync(bool alone, CancellationToken cancel) =>
        await _places.AcquireAsync(alone ? places : 1, cancel);
}
