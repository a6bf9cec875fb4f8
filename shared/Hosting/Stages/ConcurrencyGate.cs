using System.Collections.Concurrent;
using System.Threading.RateLimiting;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// A first-in, first-out semaphore for work. A suspected poison message, which may have killed a worker, takes every permit, so
/// that if it kills this worker too, no other job shares the blame.
/// </summary>
#pragma warning disable CA1001 // The limiter holds no resource, and cancelled work may leave after its host has gone.
internal sealed class ConcurrencyGate(int permits)
#pragma warning restore CA1001
{
    private readonly ConcurrencyLimiter _limiter = new(new() { PermitLimit = permits, QueueLimit = int.MaxValue });
    private readonly ConcurrentDictionary<JobId, bool> _suspects = [];

    public bool IsBusy => _limiter.IdleDuration is null;

    public void Suspect(JobId job) => _suspects[job] = true;

    public bool Suspects(JobId job) => _suspects.ContainsKey(job);

    public async Task<IDisposable> EnterAsync(bool exclusive, CancellationToken cancel) =>
        await _limiter.AcquireAsync(exclusive ? permits : 1, cancel);
}
