using System.Collections.Concurrent;
using System.Threading.RateLimiting;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Admission control: gives a job its id, if its owner is under the limit on unfinished jobs.</summary>
internal sealed class Admission(IArtifactStore store, int mostWaiting)
{
    // A job's entry goes a moment after its outcome shows, and the oldest jobs are the likeliest to have just ended.
    private const int OldestChecked = 8;

    // Counting an owner's jobs and adding one are two requests, so they share a lock. It is only this process's, so several
    // gateways can each let in one job too many.
    private readonly ConcurrentDictionary<string, ConcurrencyLimiter> _locks = [];

    /// <summary>Null where keys may store what they like.</summary>
    public StorageQuota? Quota { get; init; }

    /// <summary>Refuses early, before an upload is read, what <see cref="AdmitAsync"/> would refuse for lack of room.</summary>
    public async Task CheckRoomAsync(string owner, string? idempotencyKey, CancellationToken cancel)
    {
        if (!await HasRoomAsync(owner, cancel) && !await IsRepeatAsync(owner, idempotencyKey, cancel))
            throw ApiError.TooManyJobs(mostWaiting);
    }

    /// <returns>A new id, or the one that this idempotency key was given before.</returns>
    public async Task<JobId> AdmitAsync(
        string owner, Idempotency? idempotency, JobOptions options, long inputBytes, CancellationToken cancel)
    {
        using var held = await LockAsync(owner, cancel);
        await CheckRoomAsync(owner, idempotency?.Key, cancel);
        var count = Quota is null || await IsRepeatAsync(owner, idempotency?.Key, cancel)
            ? null
            : await Quota.CheckAsync(owner, options, inputBytes, cancel);
        var id = idempotency is null ? JobId.New() : await idempotency.ClaimAsync(store, owner, cancel);
        if (await store.ExistsAsync(Artifacts.Job(id).Key, cancel))
            return id;
        // The entry comes before the job's objects, so that the sweeper finds whatever a crash leaves.
        await store.CreateAsync(JobIndex.Active(owner, id, attempt: 0), [], cancel);
        count?.Invoke(id);
        if (idempotency is not null)
            await store.CreateAsync(JobKeys.Owned(id, Idempotency.ClaimKey(owner, idempotency.Key)), [], cancel);
        return id;
    }

    /// <summary>Counts an ended job as unfinished again.</summary>
    public async Task ReadmitAsync(Job job, int attempt, CancellationToken cancel)
    {
        using var held = await LockAsync(job.Owner, cancel);
        await CheckRoomAsync(job.Owner, idempotencyKey: null, cancel);
        await store.CreateAsync(JobIndex.Active(job.Owner, job.Id, attempt), [], cancel);
    }

    private async Task<bool> IsRepeatAsync(string owner, string? idempotencyKey, CancellationToken cancel) =>
        idempotencyKey is not null && await store.ExistsAsync(Idempotency.ClaimKey(owner, idempotencyKey), cancel);

    private async Task<bool> HasRoomAsync(string owner, CancellationToken cancel)
    {
        if (mostWaiting == int.MaxValue)
            return true;
        var waiting = await store.ListAsync(JobIndex.ActiveOf(owner), after: null, mostWaiting + OldestChecked, cancel);
        var count = waiting.Count;
        foreach (var (_, id, attempt) in waiting.Reverse().Take(OldestChecked).Select(JobIndex.ReadActive))
        {
            if (count >= mostWaiting && await store.ExistsAsync(Artifacts.Outcome(id, attempt).Key, cancel))
                count--;
        }

        return count < mostWaiting;
    }

    private ValueTask<RateLimitLease> LockAsync(string owner, CancellationToken cancel) =>
        _locks.GetOrAdd(Owners.KeyOf(owner), _ => new(new() { PermitLimit = 1, QueueLimit = int.MaxValue }))
            .AcquireAsync(1, cancel);
}
