using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>What can be done to a stored job: cancel it, start another attempt, or delete it.</summary>
internal sealed partial class JobControl(
    IArtifactStore store, Func<IJobMessage, CancellationToken, Task> publish, ILogger? log = null)
{
    // A request shouldn't wait out a broker's outage.
    private static readonly TimeSpan LongestAnnouncement = TimeSpan.FromSeconds(2);

    private readonly JobEnding _ending = new(store, publish) { Log = log ?? NullLogger.Instance };
    private readonly JobRecords _records = new(store);

    /// <summary>Announces an attempt if the bus will take it. If not, the job is stored, and the sweeper starts it.</summary>
    public async Task OfferAsync(IJobMessage message, CancellationToken cancel)
    {
        using var limit = new CancellationTokenSource(LongestAnnouncement);
        await publish(message, limit.Token).WaitAsync(cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Gives the attempt its outcome, if it has none. Busy workers see that and stop.</summary>
    public async Task CancelAsync(JobState state, CancellationToken cancel)
    {
        JobOutcome canceled = new(
            JobOutcome.Canceled, DateTimeOffset.UtcNow, null, null, [], state.Job.Warnings, new Dictionary<string, double>());
        await _ending.RecordAsync(state.Job.Owner, state.Job.Id, state.Attempt, canceled, cancel);
        await _ending.FinishAsync(state.Job, state.Job.Id, state.Attempt, cancel);
    }

    /// <summary>Starts an attempt that is among the active jobs already. Stages skip what earlier attempts made.</summary>
    public async Task BeginAsync(Job job, int attempt, CancellationToken cancel)
    {
        if (!await store.CreateAsync($"{JobKeys.Attempts(job.Id)}{attempt}", [], cancel))
            return;
        using var span = ContinueTrace("retry", job);
        LogRetried(_ending.Log, job.Id, job.Owner, attempt);
        await OfferAsync(new JobSubmitted(job.Id, attempt), cancel);
    }

    /// <summary>Sends an attempt's first message again.</summary>
    public async Task RestartAsync(Job job, int attempt, CancellationToken cancel)
    {
        using var span = ContinueTrace("restart", job);
        await publish(new JobSubmitted(job.Id, attempt), cancel);
    }

    /// <summary>Has a finished job's damaged output made again, from the avatar and the motion that it kept.</summary>
    public async Task RepairOutputAsync(JobState state, string key, CancellationToken cancel)
    {
        await store.CreateAsync(JobIndex.Active(state.Job.Owner, state.Job.Id, state.Attempt + 1), [], cancel);
        await store.DeleteAsync(key, cancel);
        await BeginAsync(state.Job, state.Attempt + 1, cancel);
    }

    /// <summary>Also removes all else that its key made from its photo, but for the key's other jobs and saved avatars.</summary>
    public async Task DeleteForGoodAsync(Job job, CancellationToken cancel)
    {
        // The job goes last, so that a request that was cut short can be repeated.
        var key = Owners.KeyOf(job.Owner);
        if ((job.PhotoHash ?? await HashOfPhotoAsync(job.Id, cancel)) is { } photo)
        {
            foreach (var entry in await store.ListAsync(JobIndex.ChecksOf(key, photo), cancel))
            {
                if (JobId.From(StoreKeys.LastPart(entry.Key)) is { } check)
                    await DeleteAsync(Owners.OfChecks(key), check, cancel);
            }

            await store.DeleteAllAsync(JobIndex.ChecksOf(key, photo), cancel);
            await store.DeleteAllAsync(Artifacts.CachedAvatarsOf(key, photo), cancel);
        }

        await DeleteAsync(job.Owner, job.Id, cancel);
        LogDeleted(_ending.Log, job.Id, job.Owner);
    }

    /// <summary>Removes the job, its entries in every index, and what was cached from its inputs.</summary>
    public async Task DeleteAsync(string owner, JobId id, CancellationToken cancel)
    {
        var objects = await store.ListAsync(Artifacts.AllOf(id), cancel);
        var lastAttempt = JobRecords.AttemptOf(id, objects);
        var owned = JobKeys.Owned(id);
        List<string> elsewhere =
        [
            .. objects.Where(stored => stored.IsUnder(owned)).Select(mark => mark.Key[owned.Length..]),
            .. JobIndex.KeysOf(owner, id, lastAttempt + 1),
        ];
        for (var attempt = 0; attempt <= lastAttempt; attempt++)
        {
            if (await _records.FindOutcomeAsync(id, attempt, cancel) is { } outcome)
                elsewhere.Add(JobIndex.Ended(outcome.FinishedAt, owner, id));
        }

        await store.DeleteJobAsync(id, elsewhere, cancel);
    }

    private async Task<string?> HashOfPhotoAsync(JobId id, CancellationToken cancel)
    {
        try
        {
            return SavedAvatar.HashOf(await store.ReadBytesAsync(Artifacts.Photo(id).Key, cancel));
        }
        catch (ArtifactLostException)
        {
            return null;
        }
    }

    [LoggerMessage(LogLevel.Information, "Job {Job} of {Owner} starts attempt {Attempt}")]
    private static partial void LogRetried(ILogger log, JobId job, string owner, int attempt);

    [LoggerMessage(LogLevel.Information, "Deleted job {Job} of {Owner}")]
    private static partial void LogDeleted(ILogger log, JobId job, string owner);

    private static Activity? ContinueTrace(string name, Job job) =>
        Telemetry.Spans.StartActivity(name, ActivityKind.Producer, job.Sender?.Trace)?.SetTag("reenact.job", job.Id.ToString());
}
