using System.Collections.Concurrent;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>
/// Holds an API key to its share of the store: all that its jobs and saved avatars keep, and what its unfinished ones will. The
/// store is measured, and no count is kept in it that a crash could leave wrong.
/// </summary>
internal sealed class StorageQuota(IArtifactStore store, int mostMegabytes)
{
    private const long AvatarBytes = 10 << 20;
    private const int ListingsAtOnce = 8;

    // A job's size changes when it is retried, which another gateway may do unseen.
    private static readonly TimeSpan CacheLifetime = TimeSpan.FromHours(1);

    private readonly ConcurrentDictionary<string, ConcurrentDictionary<JobId, Size>> _sizes = [];

    /// <summary>Call for one of a key's jobs at a time.</summary>
    /// <returns>Counts the job, once it has its id.</returns>
    public async Task<Action<JobId>> CheckAsync(string owner, JobOptions options, long inputBytes, CancellationToken cancel)
    {
        var key = Owners.KeyOf(owner);
        var (used, wanted) = (await UsedAsync(key, cancel), inputBytes + Expected(options));
        return used + wanted > (long)mostMegabytes << 20
            ? throw ApiError.QuotaExceeded(used >> 20, (wanted >> 20) + 1, mostMegabytes)
            : id => _sizes[key].TryAdd(id, new(wanted, IsGuess: true, DateTimeOffset.UtcNow));
    }

    private static long Expected(JobOptions options) => AvatarBytes + JobCost.Of(options).LeastBytes;

    private async Task<long> UsedAsync(string key, CancellationToken cancel)
    {
        HashSet<JobId> active = [], all = [];
        foreach (var owner in (string[])[key, Owners.OfAvatars(key)])
        {
            active.UnionWith((await store.ListAsync(JobIndex.ActiveOf(owner), cancel)).Select(JobIndex.JobOf));
            all.UnionWith((await store.ListAsync(JobIndex.ListOf(owner, JobIndex.All), cancel)).Select(JobIndex.JobOf));
        }

        var (known, sizes) = (_sizes.GetValueOrDefault(key, []), new ConcurrentDictionary<JobId, Size>());
        await Parallel.ForEachAsync(
            all.Union(active), new ParallelOptions { MaxDegreeOfParallelism = ListingsAtOnce, CancellationToken = cancel },
            async (id, stop) => sizes[id] = known.TryGetValue(id, out var size) && size.IsGuess == active.Contains(id)
                && DateTimeOffset.UtcNow - size.At < CacheLifetime ? size : await MeasureAsync(id, active.Contains(id), stop));
        return (_sizes[key] = sizes).Values.Sum(size => size.Bytes);
    }

    private async Task<Size> MeasureAsync(JobId id, bool isActive, CancellationToken cancel)
    {
        var state = await new JobRecords(store).FindAsync(owner: null, id, cancel);
        var bytes = state is { Outcome: null }
            ? state.Objects.Where(stored => stored.IsUnder(Artifacts.Inputs(id))).Sum(stored => stored.Bytes)
                + Expected(state.Job.Options)
            : state?.Objects.Sum(stored => stored.Bytes) ?? 0;
        return new(bytes, isActive, DateTimeOffset.UtcNow);
    }

    private sealed record Size(long Bytes, bool IsGuess, DateTimeOffset At);
}
