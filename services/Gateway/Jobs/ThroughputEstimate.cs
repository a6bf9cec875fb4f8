using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>
/// How fast this installation gets through its work, by the last jobs that ended on any gateway. Not thread-safe.
/// </summary>
internal sealed class ThroughputEstimate(IArtifactStore store)
{
    private const int Samples = 12, MostListed = 1000;

    // Until jobs have ended, the guess counts as much as this many seconds of them.
    private const double PriorSeconds = 1;

    private static readonly TimeSpan Window = TimeSpan.FromHours(1), CacheLifetime = TimeSpan.FromSeconds(5);

    private readonly JobRecords _records = new(store);
    private List<Ending> _last = [];
    private string? _after;
    private DateTimeOffset _listedAt;

    /// <summary>What <see cref="JobCost.Seconds"/> must be multiplied by.</summary>
    public async Task<double> FactorAsync(CancellationToken cancel)
    {
        if (DateTimeOffset.UtcNow - _listedAt > CacheLifetime)
            await ReadNewAsync(cancel);
        // Jobs overlap, so each is charged the time since the one before it ended, or since its submission if that is later.
        var steps = _last.Zip(_last.Skip(1), (before, job) =>
            (Took: (job.Ended - (job.Submitted > before.Ended ? job.Submitted : before.Ended)).TotalSeconds, job.Guess)).ToList();
        return (PriorSeconds + steps.Sum(step => Math.Max(step.Took, 0))) / (PriorSeconds + steps.Sum(step => step.Guess));
    }

    private async Task ReadNewAsync(CancellationToken cancel)
    {
        var now = DateTimeOffset.UtcNow;
        var entries = (await store.ListAsync(JobIndex.Endings, _after ?? JobIndex.EndedFrom(now - Window), MostListed, cancel))
            .TakeWhile(entry => JobIndex.ReadEnded(entry).At <= now).ToList();
        var states = await Task.WhenAll(
            entries.TakeLast(Samples).Select(JobIndex.ReadEnded)
                .Select(entry => _records.FindAsync(entry.Owner, entry.Job, cancel)));
        var ended = states.Where(state => state is { Attempt: 0, Status: JobOutcome.Succeeded })
            .Select(state => new Ending(
                state!.Job.SubmittedAt, state.Outcome!.FinishedAt, JobCost.Of(state.Job.Options).Seconds));
        // With jobs left out between them, the old ones would make the next seem slow.
        _last = [.. (entries.Count > Samples ? ended : _last.Concat(ended)).TakeLast(Samples)];
        _after = entries.Count == MostListed ? JobIndex.EndedFrom(now) : entries.LastOrDefault()?.Key ?? _after;
        _listedAt = now;
    }

    private sealed record Ending(DateTimeOffset Submitted, DateTimeOffset Ended, double Guess);
}
