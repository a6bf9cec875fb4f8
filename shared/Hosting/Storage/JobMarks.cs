using System.Text;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// The objects that change what a stage does: an attempt's outcome, a deleted job's tombstone, and its photo's rotation.
/// </summary>
internal static class JobMarks
{
    /// <summary>Removes the photo and all that was made from it. A stage that is still at work removes what it adds.</summary>
    public static Task DeleteJobAsync(this IArtifactStore store, JobId job, CancellationToken cancel) =>
        store.DeleteJobAsync(job, [], cancel);

    /// <inheritdoc cref="DeleteJobAsync(IArtifactStore, JobId, CancellationToken)"/>
    /// <param name="elsewhere">The job's objects outside its own prefix. The tombstone lists them, so anyone can finish.</param>
    public static async Task DeleteJobAsync(
        this IArtifactStore store, JobId job, IReadOnlyList<string> elsewhere, CancellationToken cancel)
    {
        try
        {
            await store.CreateAsync(Artifacts.DeletionMark(job), Encoding.ASCII.GetBytes(string.Join('\n', elsewhere)), cancel);
        }
        catch (Exception fault) when (JobError.From(fault).Code == ErrorCodes.StorageFull)
        {
            // Deleting is the cure for a full disk, so it must work without the tombstone.
        }

        await store.EraseAsync(job, elsewhere, cancel);
    }

    /// <summary>Finishes a deletion that may have been cut short.</summary>
    public static async Task FinishDeletingAsync(this IArtifactStore store, JobId job, CancellationToken cancel)
    {
        var elsewhere = "";
        try
        {
            elsewhere = Encoding.ASCII.GetString(await store.ReadBytesAsync(Artifacts.DeletionMark(job), cancel));
        }
        catch (ArtifactLostException)
        {
            // Someone else has just finished.
        }

        await store.EraseAsync(job, elsewhere.Split('\n', StringSplitOptions.RemoveEmptyEntries), cancel);
    }

    public static async Task<Job> UprightAsync(this IArtifactStore store, Job job, CancellationToken cancel) =>
        job.IsShapedLikePhoto && await store.ExistsAsync(JobKeys.Turned(job.Id), cancel) ? job.Turned() : job;

    public static async Task<bool> IsDeletedAsync(this IArtifactStore store, JobId job, CancellationToken cancel) =>
        await store.ExistsAsync(Artifacts.DeletionMark(job), cancel) || !await store.ExistsAsync(Artifacts.Job(job).Key, cancel);

    /// <summary>If the job was deleted, removes whatever has been written for it since.</summary>
    public static async Task<bool> SweepIfDeletedAsync(this IArtifactStore store, JobId job, CancellationToken cancel)
    {
        if (!await store.IsDeletedAsync(job, cancel))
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

    private static async Task EraseAsync(
        this IArtifactStore store, JobId job, IReadOnlyList<string> elsewhere, CancellationToken cancel)
    {
        // A missing record also means that the job is deleted, so the tombstone can go, and they don't pile up.
        await store.DeleteAsync(Artifacts.Job(job).Key, cancel);
        foreach (var key in elsewhere)
            await store.DeleteAsync(key, cancel);
        await store.DeleteAllAsync(Artifacts.AllOf(job), cancel);
        await store.DeleteAsync(Artifacts.DeletionMark(job), cancel);
    }
}
