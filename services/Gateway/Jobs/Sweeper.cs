using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>
/// Finishes what a crash or a lost message left undone, and expires old jobs. It reads the active jobs and the oldest
/// endings, never all jobs. Any number of gateways may sweep at once.
/// </summary>
internal sealed partial class Sweeper(IArtifactStore store, StageHost bus, GatewayStage gateway, Settings settings, ILogger log)
    : PeriodicService(settings.StallTime / SweepsAStall, log)
{
    private const int SweepsAStall = 4;
    private const int JobsAtOnce = 8;
    private const int ExpiriesAPage = 50;

    // Keeps one sweep short when many jobs expire together.
    private const int MostExpiryPages = 20;

    // Exponential backoff: the wait doubles with each restart that makes nothing, up to about an hour at the default stall time.
    private const int MostDoublings = 6;

    // No submission takes this long to store.
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromMinutes(15);

    // A process deletes its probe of the store within three requests, unless it is killed.
    private static readonly TimeSpan ProbeAbandonedAfter = TimeSpan.FromMinutes(2);

    // Each active entry's lane is cached, so that a long backlog is not read again at each sweep.
    private readonly ConcurrentDictionary<string, int> _lanes = [];
    private readonly LaneBacklog[] _backlogs = [.. Enumerable.Range(0, Lanes.Count).Select(_ => new LaneBacklog())];
    private readonly JobRecords _records = new(store);
    private readonly JobControl _control = new(store, bus.PublishAsync);
    private readonly JobEnding _ending = new(store, bus.PublishAsync);

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await _ending.KeepReserveAsync(cancellationToken);
        if (bus.ForgetsMessages)
            await ResumeAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    public override async Task RunOnceAsync(CancellationToken cancel)
    {
        foreach (var mark in await store.ListAsync(Artifacts.DeletionMarks, cancel))
        {
            if (JobId.From(StoreKeys.LastPart(mark.Key)) is { } id)
                await store.FinishDeletingAsync(id, cancel);
        }

        foreach (var probe in await store.ListAsync(Artifacts.StoreProbes, cancel))
        {
            if (DateTimeOffset.UtcNow - probe.WrittenAt > ProbeAbandonedAfter)
                await store.DeleteAsync(probe.Key, cancel);
        }

        await ExpireAsync(cancel);
        await _ending.KeepReserveAsync(cancel);
        // Behind a backlog, a quiet job is only waiting its turn, unless a job that came after it has been through its lane.
        var quietSince = DateTimeOffset.UtcNow - settings.StallTime;
        var lostIfBefore = (await bus.FindBacklogsAsync(cancel))
            .Select((hasBacklog, lane) => _backlogs[lane].Holds(hasBacklog, DateTimeOffset.UtcNow, settings.StallTime / 2)
                ? gateway.QueuesPassed[lane]
                : DateTimeOffset.MaxValue).ToArray();
        var entries = await store.ListAsync(JobIndex.ActiveJobs, cancel);
        await EachAsync(
            entries.Where(entry => entry.WrittenAt < quietSince), JobsAtOnce,
            async entry =>
            {
                var lane = _lanes.TryGetValue(entry.Key, out var known) ? known
                    : _lanes[entry.Key] = (await _records.FindJobAsync(owner: null, JobIndex.JobOf(entry), cancel))?.Lane ?? 0;
                if (entry.WrittenAt < lostIfBefore[lane])
                    await ReconcileAsync(entry, state => RestartIfStalledAsync(state, lostIfBefore[lane], cancel), cancel);
            },
            cancel);
        foreach (var ended in _lanes.Keys.Except(entries.Select(entry => entry.Key)))
            _lanes.TryRemove(ended, out _);
    }

    /// <summary>Restarts every unfinished job, oldest first.</summary>
    private async Task ResumeAsync(CancellationToken cancel) => await EachAsync(
        (await store.ListAsync(JobIndex.ActiveJobs, cancel)).OrderBy(entry => entry.WrittenAt), atOnce: 1,
        entry => ReconcileAsync(entry, state =>
        {
            LogResumed(Log, state.Job.Id);
            bus.Suspect(state.Job.Id);
            return _control.RestartAsync(state.Job, state.Attempt, cancel);
        }, cancel),
        cancel);

    private async Task ReconcileAsync(StoredObject entry, Func<JobState, Task> whenUnfinished, CancellationToken cancel)
    {
        var (owner, id, attempt) = JobIndex.ReadActive(entry);
        if (await _records.FindAsync(owner, id, cancel) is not { } state)
        {
            if (DateTimeOffset.UtcNow - entry.WrittenAt <= AbandonedAfter)
                return;
            await _control.DeleteAsync(owner, id, cancel);
            await store.DeleteAsync(entry.Key, cancel);
        }
        else if (attempt > state.Attempt)
            await _control.BeginAsync(state.Job, attempt, cancel);
        else if (attempt == state.Attempt && state.Outcome is null)
            await whenUnfinished(state);
        else if (DateTimeOffset.UtcNow - state.LastActiveAt > settings.StallTime)
            await _ending.FinishAsync(state.Job, id, attempt, cancel);
    }

    private async Task RestartIfStalledAsync(JobState state, DateTimeOffset lostIfBefore, CancellationToken cancel)
    {
        var backoff = settings.StallTime * (1 << Math.Min(state.FruitlessRestarts, MostDoublings));
        if (state.LastActiveAt >= lostIfBefore || DateTimeOffset.UtcNow - state.LastActiveAt < backoff
            || !await store.CreateAsync($"{JobKeys.Restarts(state.Job.Id, state.Attempt)}{state.Restarts}", [], cancel))
            return;
        LogRestarted(Log, state.Job.Id);
        Telemetry.Restarts.Add(1);
        await _control.RestartAsync(state.Job, state.Attempt, cancel);
    }

    private async Task ExpireAsync(CancellationToken cancel)
    {
        var endedBefore = DateTimeOffset.UtcNow - settings.Gateway.KeepTime;
        string? after = null;
        for (var page = 0; page < MostExpiryPages; page++)
        {
            var entries = await store.ListAsync(JobIndex.Endings, after, ExpiriesAPage, cancel);
            var due = entries.TakeWhile(entry => JobIndex.ReadEnded(entry).At < endedBefore).ToList();
            await EachAsync(due, JobsAtOnce, async entry =>
            {
                var (_, owner, id) = JobIndex.ReadEnded(entry);
                // A job that was retried since has a later entry, or will have.
                if (await _records.FindAsync(owner, id, cancel) is not { } state || state.Outcome?.FinishedAt < endedBefore)
                {
                    await _control.DeleteAsync(owner, id, cancel);
                    LogExpired(Log, id);
                }

                await store.DeleteAsync(entry.Key, cancel);
            }, cancel);
            if (due.Count < ExpiriesAPage)
                return;
            after = due[^1].Key;
        }
    }

    [LoggerMessage(LogLevel.Information, "Resuming job {Job}")]
    private static partial void LogResumed(ILogger log, JobId job);

    [LoggerMessage(LogLevel.Warning, "Job {Job} had stopped moving, and is restarted")]
    private static partial void LogRestarted(ILogger log, JobId job);

    [LoggerMessage(LogLevel.Information, "Job {Job} has expired")]
    private static partial void LogExpired(ILogger log, JobId job);
}
