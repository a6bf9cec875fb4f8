using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>The objects that tell a stage to stop: an attempt's outcome, and a job's deletion mark.</summary>
internal static class JobMarks
{
    /// <summary>Removes the photo and all that was made from it. A stage that is still at work removes what it adds.</summary>
    public static async Task DeleteJobAsync(this IArtifactStore store, JobId job, CancellationToken cancel)
    {
        await store.CreateAsync(Artifacts.DeletionMark(job), [], cancel);
        await store.DeleteAllAsync(Artifacts.AllOf(job), cancel);
        // From here on the missing job says the same, so marks don't pile up.
        await store.DeleteAsync(Artifacts.DeletionMark(job), cancel);
    }

    /// <summary>If the job was deleted, removes whatever has been written for it since.</summary>
    public static async Task<bool> SweepIfDeletedAsync(this IArtifactStore store, JobId job, CancellationToken cancel)
    {
        if (!await store.ExistsAsync(Artifacts.DeletionMark(job), cancel)
            && await store.ExistsAsync(Artifacts.Job(job).Key, cancel))
            return false;
        await store.DeleteAllAsync(Artifacts.AllOf(job), cancel);
        return true;
    }

    /// <summary>If the job was deleted or the attempt has ended, removes what a late stage should not have left.</summary>
    public static async Task<bool> SweepIfClosedAsync(this IArtifactStore store, IJobMessage message, CancellationToken cancel)
    {
        if (await store.SweepIfDeletedAsync(message.Job, cancel))
            return true;
        var outcome = Artifacts.Outcome(message.Job, message.Attempt);
        if (!await store.ExistsAsync(outcome.Key, cancel))
            return false;
        if ((await store.ReadAsync(outcome, cancel)).Status == JobOutcome.Succeeded)
            await store.DeleteAllAsync(Artifacts.Work(message.Job), cancel);
        return true;
    }
}
