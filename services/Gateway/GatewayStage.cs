using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Records how an attempt ended. The first outcome stands, and is announced again for any later message.</summary>
internal sealed class GatewayStage : IStage<VideoEncoded>, IStage<StageFailed>
{
    /// <summary>Raised once this process has recorded a job's end. Other gateways hear nothing.</summary>
    public event Action<JobId>? Ended;

    public string Name => StageNames.Gateway;

    /// <summary>
    /// For each lane, when the newest job that this process saw succeed was submitted. Its queues are past that.
    /// </summary>
    public DateTimeOffset[] QueuesPassed { get; } = new DateTimeOffset[Lanes.Count];

    /// <summary>Stored at the start if the store has no catalogue, so that jobs can wait for the first motion worker.</summary>
    public IReadOnlyList<CatalogueEntry>? FirstCatalogue { get; init; }

    public async Task StartAsync(IArtifactStore store, CancellationToken cancel)
    {
        if (FirstCatalogue is not null && !await store.ExistsAsync(Artifacts.Catalogue.Key, cancel))
            await store.CreateAsync(Artifacts.Catalogue, FirstCatalogue, cancel);
    }

    public Task RunAsync(VideoEncoded message, StageWork work) => CloseAsync(message, work, async () =>
    {
        var job = await work.ReadJobAsync();
        if (await FindOutputsAsync(job, message.Take, work) is not { } outputs)
            return null;
        var avatar = await work.Store.ReadAsync(Artifacts.AvatarSummary(job.Id), work.Cancel);
        var timings = await SumTimingsAsync(job.Id, work);
        var now = DateTimeOffset.UtcNow;
        timings[JobOutcome.Total] = Rounded((now - job.SubmittedAt).TotalSeconds);
        if (job.SubmittedAt > QueuesPassed[job.Lane])
            QueuesPassed[job.Lane] = job.SubmittedAt;
        return new(JobOutcome.Succeeded, now, null, null, outputs, [.. job.Warnings, .. avatar.Warnings], timings);
    });

    // It reads nothing that it can't do without, since the failure may be that an input is lost.
    public Task RunAsync(StageFailed message, StageWork work) => CloseAsync(message, work, async () =>
        new(JobOutcome.Failed, DateTimeOffset.UtcNow, message.Stage, message.Error, [], [],
            await SumTimingsAsync(message.Job, work)));

    /// <returns>Null while another take is unfinished.</returns>
    private static async Task<List<JobOutput>?> FindOutputsAsync(Job job, int finishedTake, StageWork work)
    {
        var formats = OutputPlan.For(job.Options).Formats;
        var expected = Enumerable.Range(0, job.Options.Takes)
            .SelectMany(take => formats.Select(format => (take, format, file: Artifacts.Output(job.Id, take, format)))).ToList();
        var stored = (await work.Store.ListAsync(Artifacts.Outputs(job.Id), work.Cancel)).Select(each => each.Key).ToHashSet();
        var missing = expected.FindAll(output => !stored.Contains(output.file.Key));
        if (missing.Count > 0 && missing.TrueForAll(output => output.take != finishedTake))
            return null;

        List<JobOutput> outputs = [];
        foreach (var (take, format, file) in expected)
        {
            // Opening it checks its hash, while the segments that could make it again are still there.
            var bytes = await work.ReadAsync(file, content => content.BaseStream.Length - content.BaseStream.Position);
            outputs.Add(new(format.NameFor(take), take, format.ContentType, bytes));
        }

        return outputs;
    }

    /// <param name="describe">Gives null if the attempt has not ended after all.</param>
    private async Task CloseAsync(IJobMessage message, StageWork work, Func<Task<JobOutcome?>> describe)
    {
        var ending = new JobEnding(work.Store, (announcement, _) => work.AnnounceAsync(announcement)) { Log = work.Log };
        var job = await ReadIfIntactAsync(work);
        if (!await work.Store.ExistsAsync(Artifacts.Outcome(message.Job, message.Attempt).Key, work.Cancel))
        {
            if (await describe() is not { } outcome)
                return;
            await ending.RecordAsync(job?.Owner, message.Job, message.Attempt, outcome, work.Cancel);
            Ended?.Invoke(message.Job);
        }

        await ending.FinishAsync(job, message.Job, message.Attempt, work.Cancel);
    }

    private static async Task<Job?> ReadIfIntactAsync(StageWork work)
    {
        try
        {
            return await work.ReadJobAsync();
        }
        catch (ArtifactLostException)
        {
            return null;
        }
    }

    private static async Task<Dictionary<string, double>> SumTimingsAsync(JobId job, StageWork work)
    {
        var steps = new List<StepTiming>();
        foreach (var stored in await work.Store.ListAsync(Artifacts.Timings(job), work.Cancel))
        {
            try
            {
                steps.Add(await work.Store.ReadAsync(Artifacts.Timing(stored.Key), work.Cancel));
            }
            catch (ArtifactLostException)
            {
                // A lost timing is not worth the job.
            }
        }

        return StageNames.InOrder.ToDictionary(
            stage => stage, stage => Rounded(steps.Where(step => step.Stage == stage).Sum(step => step.Seconds)));
    }

    private static double Rounded(double seconds) => Math.Round(seconds, 3);
}
