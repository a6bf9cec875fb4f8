using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Reads jobs from the store, at a cost that doesn't grow with their number.</summary>
internal sealed class JobRecords(IArtifactStore store)
{
    private const int ReadsAtOnce = 8;

    // A page of one status may have to skip other jobs, but it ends after this many rounds, with a cursor.
    private const int MostRounds = 10;

    public static IReadOnlyList<string> Statuses { get; } = [JobState.Queued, JobState.Processing, .. JobIndex.EndedStatuses];

    /// <summary>The attempt that a job's objects show it to be on.</summary>
    public static int AttemptOf(JobId id, IEnumerable<StoredObject> objects) => objects
        .Where(stored => stored.IsUnder(JobKeys.Attempts(id))).Select(mark => JobIndex.Number(StoreKeys.LastPart(mark.Key)))
        .DefaultIfEmpty().Max();

    /// <param name="owner">Null for anyone's job.</param>
    /// <returns>Null if that owner has no such job.</returns>
    public async Task<JobState?> FindAsync(string? owner, JobId id, CancellationToken cancel)
    {
        if (await FindJobAsync(owner, id, cancel) is not { } job || (owner is not null && job.Owner != owner))
            return null;
        var objects = await store.ListAsync(Artifacts.AllOf(id), cancel);
        if (objects.Count == 0)
            return null;
        // Asked for whether listed or not: a listing is no snapshot, and success removes the chunks that it would show.
        var attempt = AttemptOf(id, objects);
        job = await store.UprightAsync(job, cancel);
        return new(job, attempt, await FindOutcomeAsync(id, attempt, cancel), objects);
    }

    public async Task<JobOutcome?> FindOutcomeAsync(JobId id, int attempt, CancellationToken cancel)
    {
        try
        {
            return await store.FindAsync(Artifacts.Outcome(id, attempt), cancel);
        }
        catch (ArtifactLostException)
        {
            JobError error = new(ErrorCodes.Internal, "The record of how this job ended is damaged; retry the job.");
            return new(JobOutcome.Failed, TimeOf(id), StageNames.Gateway, error, [], [], new Dictionary<string, double>());
        }
    }

    /// <param name="after">The last job that the previous page looked at.</param>
    /// <returns>The jobs, newest first, and where the next page starts, if there may be one.</returns>
    public async Task<(IReadOnlyList<JobState> Jobs, JobId? Next)> PageAsync(
        string owner, string? status, JobId? after, int most, CancellationToken cancel)
    {
        var prefix = status is JobState.Queued or JobState.Processing
            ? JobIndex.ActiveOf(owner)
            : JobIndex.ListOf(owner, status ?? JobIndex.All);
        var jobs = new List<JobState>();
        for (var round = 0; round < MostRounds; round++)
        {
            // The z sorts after the attempt's number that ends an active job's key.
            var start = after is { } last ? $"{prefix}{JobIndex.NewestFirst(last)}z" : null;
            var entries = await store.ListAsync(prefix, start, most + 1, cancel);
            var ids = entries.Take(most).Select(JobIndex.JobOf).Distinct().ToList();
            foreach (var batch in ids.Chunk(ReadsAtOnce))
            {
                foreach (var (id, state) in batch.Zip(await Task.WhenAll(batch.Select(id => FindAsync(owner, id, cancel)))))
                {
                    if (jobs.Count == most)
                        return (jobs, after);
                    if (state is not null && (status is null || state.Status == status))
                        jobs.Add(state);
                    after = id;
                }
            }

            if (entries.Count <= most)
                return (jobs, null);
            if (jobs.Count == most)
                break;
        }

        return (jobs, after);
    }

    // A version 7 GUID starts with its time, in 48 bits of milliseconds.
    private static DateTimeOffset TimeOf(JobId id) => DateTimeOffset.FromUnixTimeMilliseconds(Convert.ToInt64($"{id}"[..12], 16));

    /// <summary>The record alone, whoever owns it.</summary>
    /// <param name="owner">If it is theirs and damaged, a stand-in is given.</param>
    public async Task<Job?> FindJobAsync(string? owner, JobId id, CancellationToken cancel)
    {
        try
        {
            return await store.FindAsync(Artifacts.Job(id), cancel);
        }
        catch (ArtifactLostException)
        {
            // Its owner can still see how it ended, and delete it.
            return owner is not null && await store.ExistsAsync(JobIndex.Listed(owner, JobIndex.All, id), cancel)
                ? new(id, owner, TimeOf(id), "", new(""), ["The job's record is damaged, so its options are not known."])
                : null;
        }
    }
}
