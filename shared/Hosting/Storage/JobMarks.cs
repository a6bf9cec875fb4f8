using System.Text;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>The objects that tell a stage to stop: an attempt's outcome, and a job's deletion mark.</summary>
internal static class JobMarks
{
    /// <summary>Removes the photo and all that was made from it. A stage that is still at work removes what it adds.</summary>
    public static async Task DeleteJobAsync(this IArtifactStore store, JobId job, CancellationToken cancel)
    {
        await store.MarkDeletedAsync(job, [], cancel);
        await store.FinishDeletingAsync(job, cancel);
    }

    /// <summary>From here on the job counts as deleted, and anyone can finish the work.</summary>
    /// <param name="elsewhere">The job's objects outside its own prefix.</param>
    public static Task MarkDeletedAsync(
        this IArtifactStore store, JobId job, IEnumerable<string> elsewhere, CancellationToken cancel) =>
        store.CreateAsync(Artifacts.DeletionMark(job), Encoding.ASCII.GetBytes(string.Join('\n', elsewhere)), cancel);

    public static async Task FinishDeletingAsync(this IArtifactStore store, JobId job, CancellationToken cancel)
    {
        try
        {
            var elsewhere = Encoding.ASCII.GetString(await store.ReadBytesAsync(Artifacts.DeletionMark(job), cancel));
            foreach (var key in elsewhere.Split('\n', StringSplitOptions.RemoveEmptyEntries))
                await store.DeleteAsync(key, cancel);
        }
        catch (ArtifactLostException)
        {
            // Someone else has just finished.
        }

        await store.DeleteAllAsync(Artifacts.AllOf(job), cancel);
        // From here on the missing job says the same, so marks don't pile up.
        await store.DeleteAsync(Artifacts.DeletionMark(job), cancel);
    }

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
}
