using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>A stage's view of the store and the bus while it handles one message.</summary>
internal sealed class StageWork(
    string stage, IJobMessage message, IArtifactStore store, Func<IJobMessage, Task> publish, CancellationToken cancel)
{
    private readonly List<string> _owned = [];

    public IArtifactStore Store => store;

    public CancellationToken Cancel => cancel;

    public ILogger Log { get; init; } = NullLogger.Instance;

    public async Task<Job> ReadJobAsync() =>
        await store.UprightAsync(await store.ReadAsync(Artifacts.Job(message.Job), cancel), cancel);

    /// <summary>Records that the photo lay on its side, for whoever reads the job from now on.</summary>
    public async Task<Job> TurnAsync(Job job)
    {
        await store.CreateAsync(JobKeys.Turned(job.Id), [], cancel);
        return job.Turned();
    }

    public Task<T> ReadAsync<T>(Artifact artifact, Func<BinaryReader, T> read) => store.ReadAsync(artifact.Key, read, cancel);

    /// <summary>
    /// The same for all of an owner's jobs with the same avatar, so that what is derived from it can serve them all.
    /// </summary>
    public async Task<string> NameAvatarAsync() =>
        (await store.FindAsync(Artifacts.AvatarSummary(message.Job), cancel))?.CacheKey ?? $"{message.Job}";

    public Task AnnounceAsync(IJobMessage announcement) => publish(announcement);

    /// <summary>Runs long arithmetic off the thread pool, which the bus needs to stay responsive.</summary>
    public Task ComputeAsync(Action compute) =>
        Task.Factory.StartNew(compute, cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <inheritdoc cref="ComputeAsync(Action)"/>
    public Task<T> ComputeAsync<T>(Func<T> compute) =>
        Task.Factory.StartNew(compute, cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Stores what <paramref name="make"/> writes, and how long it took, unless that work was done before.</summary>
    /// <param name="replaces">
    /// An input that is deleted once the artifact exists, so that a long clip doesn't fill the disk.
    /// </param>
    /// <exception cref="JobClosedException">The job was deleted or the attempt has ended.</exception>
    public async Task MakeAsync(Artifact artifact, Func<Stream, Task> make, Artifact? replaces = null)
    {
        await ThrowIfClosedAsync();
        if (!await IsDoneAsync(artifact))
        {
            var clock = Stopwatch.StartNew();
            if (await TryCreateAsync(artifact, make))
            {
                var timing = Artifacts.Timing($"{Artifacts.Timings(message.Job)}{Guid.NewGuid():N}.json");
                Telemetry.StageTime.Record(clock.Elapsed.TotalSeconds, Telemetry.Stage(stage));
                await store.CreateAsync(timing, new(stage, clock.Elapsed.TotalSeconds), cancel);
            }

            await ThrowIfClosedAsync();
        }

        if (replaces is not null)
            await store.DeleteAsync(replaces.Key, cancel);
    }

    /// <summary>Call before writing outside the job's prefix, as to a cache: deleting the job then deletes that too.</summary>
    public Task OwnAsync(string key)
    {
        _owned.Add(key);
        return store.CreateAsync(JobKeys.Owned(message.Job, key), [], cancel);
    }

    /// <summary>If the job was deleted or the attempt has ended, removes what this work should not have left.</summary>
    public async Task<bool> SweepIfClosedAsync(CancellationToken stop)
    {
        if (_owned.Count > 0 && await store.IsDeletedAsync(message.Job, stop))
        {
            foreach (var key in _owned)
                await store.DeleteAsync(key, stop);
        }

        return await store.SweepIfClosedAsync(message, stop);
    }

    private async Task<bool> TryCreateAsync(Artifact artifact, Func<Stream, Task> make)
    {
        try
        {
            return await store.CreateAsync(artifact.Key, make, cancel);
        }
        catch (ArtifactLostException lost) when (!lost.Damaged)
        {
            // A worker with a copy of this message may have finished first, and deleted the input.
            if (await IsDoneAsync(artifact))
                return false;
            throw;
        }
    }

    private async Task<bool> IsDoneAsync(Artifact artifact) =>
        await store.ExistsAsync(artifact.Key, cancel) || (artifact.Successor is { } successor && await IsDoneAsync(successor));

    private async Task ThrowIfClosedAsync()
    {
        if (await SweepIfClosedAsync(cancel))
            throw new JobClosedException();
    }
}

internal sealed class JobClosedException() : Exception("The job has ended or was deleted.");
