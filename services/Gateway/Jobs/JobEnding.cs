using System.Security.Cryptography;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Ends an attempt. Every step is idempotent, and the sweeper repeats them until the last one is done.</summary>
internal sealed partial class JobEnding(IArtifactStore store, Func<IJobMessage, CancellationToken, Task> publish)
{
    private const string Reserve = "reserve";

    // An ending takes about ten blocks of 4 kB, so this is room for a hundred.
    private const int ReserveBytes = 4 << 20;

    public ILogger Log { get; init; } = NullLogger.Instance;

    /// <summary>Sets space aside, so that a disk with no room for a job still has room to say so.</summary>
    public async Task KeepReserveAsync(CancellationToken cancel)
    {
        if (await store.ExistsAsync(Reserve, cancel))
            return;
        // Random, or a compressing file system would set nothing aside. While the disk is full, this fails.
        await ((Task)store.CreateAsync(Reserve, RandomNumberGenerator.GetBytes(ReserveBytes), cancel))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Stores the outcome, unless the attempt has one.</summary>
    /// <param name="owner">Null if the job's record is damaged.</param>
    public async Task RecordAsync(string? owner, JobId id, int attempt, JobOutcome outcome, CancellationToken cancel)
    {
        async Task WriteAsync()
        {
            // Listed first, so that whoever sees the status finds the job under it.
            if (owner is not null)
                await store.CreateAsync(JobIndex.Listed(owner, outcome.Status, id), [], cancel);
            if (!await store.CreateAsync(Artifacts.Outcome(id, attempt), outcome, cancel))
                return;
            Telemetry.JobsEnded.Add(1, Telemetry.Tag("status", outcome.Status));
            if (outcome.Error is { } error)
                LogFailed(Log, id, owner, outcome.Stage, error.Code);
            else
                LogEnded(Log, id, owner, outcome.Status);
        }

        try
        {
            await WriteAsync();
        }
        catch (Exception fault) when (JobError.From(fault).Code == ErrorCodes.StorageFull)
        {
            await store.DeleteAsync(Reserve, cancel);
            await WriteAsync();
        }
    }

    /// <summary>Does all that follows from the stored outcome.</summary>
    /// <param name="job">Null if its record is damaged; the sweeper knows the owner, and does the rest.</param>
    public async Task FinishAsync(Job? job, JobId id, int attempt, CancellationToken cancel)
    {
        List<string> entries = [];
        if (await new JobRecords(store).FindOutcomeAsync(id, attempt, cancel) is { } outcome)
        {
            if (job is not null && await store.ExistsAsync(JobIndex.Active(job.Owner, id, attempt), cancel))
                entries = await IndexAsync(job, attempt, outcome, cancel);
            if (!await store.IsDeletedAsync(id, cancel))
                await AnnounceAndTidyAsync(id, attempt, outcome, isJob: !Owners.IsOfAvatars(job?.Owner ?? ""), cancel);
            if (job is not null)
                await store.DeleteAsync(JobIndex.Active(job.Owner, id, attempt), cancel);
        }

        if (await store.SweepIfDeletedAsync(id, cancel) && job is not null)
        {
            foreach (var key in entries.Union(JobIndex.KeysOf(job.Owner, id, attempt)))
                await store.DeleteAsync(key, cancel);
        }
    }

    private async Task<List<string>> IndexAsync(Job job, int attempt, JobOutcome outcome, CancellationToken cancel)
    {
        List<string> entries = [JobIndex.Listed(job.Owner, outcome.Status, job.Id)];
        // A saved avatar that was once ready never expires.
        if (!Owners.IsOfAvatars(job.Owner) || (attempt == 0 && outcome.Status != JobOutcome.Succeeded))
            entries.Add(JobIndex.Ended(outcome.FinishedAt, job.Owner, job.Id));
        if (job.Sender?.Webhook is not null)
            entries.Add(JobIndex.Webhook(new(outcome.FinishedAt, job.Id, attempt, Number: 0)));
        foreach (var key in entries)
            await store.CreateAsync(key, [], cancel);
        if (attempt > 0 && !await store.ExistsAsync($"{JobKeys.Attempts(job.Id)}{attempt + 1}", cancel))
        {
            foreach (var earlier in JobIndex.EndedStatuses.Where(status => status != outcome.Status))
                await store.DeleteAsync(JobIndex.Listed(job.Owner, earlier, job.Id), cancel);
        }

        return entries;
    }

    /// <param name="isJob">The broker's listeners hear nothing of saved avatars.</param>
    private async Task AnnounceAndTidyAsync(JobId id, int attempt, JobOutcome outcome, bool isJob, CancellationToken cancel)
    {
        if (isJob && outcome is { Stage: { } stage, Error: { } error })
            await publish(new JobFailed(id, attempt, stage, error), cancel);
        if (outcome.Status != JobOutcome.Succeeded)
            return;
        if (isJob)
            await publish(new JobSucceeded(id, attempt), cancel);
        await store.DeleteAllAsync(Artifacts.Work(id), cancel);
    }

    [LoggerMessage(LogLevel.Information, "Job {Job} of {Owner} ended as {Status}")]
    private static partial void LogEnded(ILogger log, JobId job, string? owner, string status);

    [LoggerMessage(LogLevel.Information, "Job {Job} of {Owner} ended as failed, in {Stage}, with {Code}")]
    private static partial void LogFailed(ILogger log, JobId job, string? owner, string? stage, string code);
}
