using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>
/// A recent snapshot of every API key's unfinished jobs. It gives a new job its lane for fair queueing, and a
/// waiting one its place.
/// </summary>
internal sealed class Backlog(IArtifactStore store) : IDisposable
{
    // Jobs in one lane take turns by the dozen chunks, so a long one holds a later one up for about this long.
    private const double TimeSliceSeconds = 15;

    // However busy the gateway is, the jobs are listed no more often.
    private static readonly TimeSpan CacheLifetime = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim _lock = new(1);
    private readonly ThroughputEstimate _throughput = new(store);
    private Dictionary<JobId, Waiting> _jobs = [];
    private DateTimeOffset _listedAt;

    /// <summary>The lane that other keys use least. Among equals, the one that this key is using, or else the first.</summary>
    /// <param name="job">Null for work too short to count. Otherwise it is among the active jobs already.</param>
    public Task<int> LaneForAsync(string owner, Job? job, CancellationToken cancel) => WithJobsAsync(
        () =>
        {
            var key = Owners.KeyOf(owner);
            var (own, others) = (new int[Lanes.Count], new double[Lanes.Count]);
            foreach (var waiting in _jobs.Values)
            {
                own[waiting.Lane] += waiting.Key == key ? 1 : 0;
                others[waiting.Lane] += waiting.Key == key ? 0 : waiting.Seconds;
            }

            var lane = Enumerable.Range(0, Lanes.Count).MinBy(each => (others[each], -own[each]));
            if (job is not null)
                _jobs.TryAdd(job.Id, Waiting.Of(job with { Lane = lane }));
            return Task.FromResult(lane);
        },
        cancel);

    /// <returns>Its place in its lane, from 1, and the seconds that it may still take. Null for a job that has ended.</returns>
    public async Task<(int Place, double SecondsLeft)?> EstimateAsync(JobState state, CancellationToken cancel)
    {
        try
        {
            return state.Outcome is not null ? null : await WithJobsAsync(
                async () =>
                {
                    var (place, seconds) = Estimate(state);
                    return (place, seconds * await _throughput.FactorAsync(cancel));
                },
                cancel);
        }
        catch (UnavailableException)
        {
            // A job that has just been accepted is still shown.
            return null;
        }
    }

    public void Dispose() => _lock.Dispose();

    private (int Place, double Seconds) Estimate(JobState state)
    {
        var own = Waiting.Of(state.Job);
        var left = own.Seconds * (1 - state.Progress);
        var ahead = _jobs.Values.Where(other => other.Lane == own.Lane && other.Since < own.Since).ToList();
        var inLane = left + ahead.Sum(other => Math.Min(other.Seconds, left + TimeSliceSeconds));
        // Every other lane gets as much of the workers as this one, for as long as it has work.
        var otherLanes = _jobs.Values.Where(other => other.Lane != own.Lane).GroupBy(other => other.Lane)
            .Sum(lane => Math.Min(lane.Sum(other => other.Seconds), inLane));
        return (ahead.Count + 1, inLane + otherLanes);
    }

    private async Task<T> WithJobsAsync<T>(Func<Task<T>> use, CancellationToken cancel)
    {
        await _lock.WaitAsync(cancel);
        try
        {
            if (DateTimeOffset.UtcNow - _listedAt > CacheLifetime)
                (_jobs, _listedAt) = (await ListAsync(cancel), DateTimeOffset.UtcNow);
            return await use();
        }
        finally
        {
            _lock.Release();
        }
    }

    /// <summary>Each job's record is read only once.</summary>
    private async Task<Dictionary<JobId, Waiting>> ListAsync(CancellationToken cancel)
    {
        const int ReadsAtOnce = 16;
        Dictionary<JobId, Waiting> jobs = [];
        foreach (var ids in (await store.ListAsync(JobIndex.ActiveJobs, cancel)).Select(JobIndex.JobOf).Chunk(ReadsAtOnce))
        {
            var found = await Task.WhenAll(ids.Select(async id => _jobs.GetValueOrDefault(id)
                ?? (await new JobRecords(store).FindJobAsync(owner: null, id, cancel) is { } job ? Waiting.Of(job) : null)));
            foreach (var (id, waiting) in ids.Zip(found).Where(pair => pair.Second is not null))
                jobs[id] = waiting!;
        }

        return jobs;
    }

    private sealed record Waiting(string Key, int Lane, DateTimeOffset Since, double Seconds)
    {
        public static Waiting Of(Job job) =>
            new(Owners.KeyOf(job.Owner), job.Lane % Lanes.Count, job.SubmittedAt, JobCost.Of(job.Options).Seconds);
    }
}
