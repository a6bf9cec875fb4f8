using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Records how an attempt ended. The first outcome stands, and is announced again for any later message.</summary>
internal sealed class GatewayStage : IStage<VideoEncoded>, IStage<StageFailed>
{
    public string Name => StageNames.Gateway;

    public Task RunAsync(VideoEncoded message, StageWork work) => CloseAsync(message, work, async () =>
    {
        var job = await work.ReadJobAsync();
        // Opening the video checks its hash, while the segments that could make it again are still there.
        var bytes = await work.ReadAsync(
            Artifacts.Video(job.Id, message.Take), video => video.BaseStream.Length - video.BaseStream.Position);
        var avatar = await work.Store.ReadAsync(Artifacts.AvatarSummary(job.Id), work.Cancel);
        var timings = await SumTimingsAsync(job.Id, work);
        var now = DateTimeOffset.UtcNow;
        timings[JobOutcome.Total] = Rounded((now - job.SubmittedAt).TotalSeconds);
        JobOutput video = new(Artifacts.OutputName(message.Take), message.Take, "video/mp4", bytes);
        return new(JobOutcome.Succeeded, now, null, null, [video], [.. job.Warnings, .. avatar.Warnings], timings);
    });

    // It reads nothing that it can't do without, since the failure may be that an input is lost.
    public Task RunAsync(StageFailed message, StageWork work) => CloseAsync(message, work, async () =>
        new(JobOutcome.Failed, DateTimeOffset.UtcNow, message.Stage, message.Error, [], [],
            await SumTimingsAsync(message.Job, work)));

    private static async Task CloseAsync(IJobMessage message, StageWork work, Func<Task<JobOutcome>> describe)
    {
        var document = Artifacts.Outcome(message.Job, message.Attempt);
        if (!await work.Store.ExistsAsync(document.Key, work.Cancel))
            await work.Store.CreateAsync(document, await describe(), work.Cancel);
        if (await work.Store.SweepIfDeletedAsync(message.Job, work.Cancel))
            return;

        var outcome = await work.Store.ReadAsync(document, work.Cancel);
        if (outcome is { Stage: { } stage, Error: { } error })
        {
            await work.AnnounceAsync(new JobFailed(message.Job, message.Attempt, stage, error));
            return;
        }

        await work.AnnounceAsync(new JobSucceeded(message.Job, message.Attempt));
        await work.Store.DeleteAllAsync(Artifacts.Work(message.Job), work.Cancel);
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
