using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway.Tests;

public sealed class GatewayTests : IDisposable
{
    private static readonly JobError NoPerson = new(ErrorCodes.NoPerson, "Nobody.");

    private readonly TestFolder _folder = new();
    private readonly List<IJobMessage> _published = [];
    private readonly FolderStore _store;

    public GatewayTests() => _store = new(_folder.Root);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_request_is_stored_with_its_action_resolved_and_then_announced()
    {
        var job = await SubmitAsync("say hello");

        Assert.Equal([new JobSubmitted(job.Id, 0)], _published);
        Assert.Equal("wave", (await _store.ReadAsync(Artifacts.Job(job.Id), default)).Options.Action);
        Assert.Equal(File.ReadAllBytes(Checkout.SamplePhoto), await _store.ReadBytesAsync(Artifacts.Photo(job.Id).Key, default));
    }

    [Fact]
    public async Task A_refused_request_leaves_nothing()
    {
        await Assert.ThrowsAsync<BadInputException>(() => SubmitAsync("fly"));
        await Assert.ThrowsAsync<BadInputException>(() => SubmitAsync("wave", photo: [1, 2, 3]));

        Assert.Empty(_published);
        Assert.Equal([Artifacts.Catalogue.Key], _folder.Files());
    }

    [Fact]
    public async Task Success_records_the_output_the_warnings_and_the_timings_and_drops_the_chunks()
    {
        var job = await SubmitAndWorkAsync();

        await HandleAsync(new VideoEncoded(job, 0, 0));

        var outcome = await _store.ReadAsync(Artifacts.Outcome(job, 0), default);
        Assert.Equal(JobOutcome.Succeeded, outcome.Status);
        Assert.Equal([new JobOutput("video.mp4", 0, "video/mp4", 3)], outcome.Outputs);
        Assert.Equal(["The back was guessed."], outcome.Warnings);
        Assert.Equal(3.5, outcome.Timings[StageNames.Rendering]);
        Assert.Equal(new JobSucceeded(job, 0), _published[^1]);
        Assert.Empty(await _store.ListAsync(Artifacts.Work(job), default));
    }

    [Fact]
    public async Task A_failure_keeps_the_chunks_and_stands_against_a_later_video()
    {
        var job = await SubmitAndWorkAsync();

        await HandleAsync(new StageFailed(job, 0, StageNames.Rendering, NoPerson));
        await HandleAsync(new VideoEncoded(job, 0, 0));

        Assert.Equal(Enumerable.Repeat(new JobFailed(job, 0, StageNames.Rendering, NoPerson), 2), _published[1..]);
        Assert.True(await _store.ExistsAsync(Artifacts.Segment(job, 0, 0).Key, default));
    }

    [Fact]
    public async Task A_damaged_video_is_no_success()
    {
        var job = await SubmitAndWorkAsync();
        _folder.Damage(Artifacts.Video(job, 0).Key);

        await Assert.ThrowsAsync<ArtifactLostException>(() => HandleAsync(new VideoEncoded(job, 0, 0)));

        Assert.False(await _store.ExistsAsync(Artifacts.Outcome(job, 0).Key, default));
    }

    [Fact]
    public async Task A_job_of_two_takes_succeeds_only_with_the_second_and_counts_both_in_its_progress()
    {
        var job = await SubmitAndWorkAsync(takes: "2");
        await _store.CreateAsync(Artifacts.Avatar(job).Key, [], default);

        await HandleAsync(new VideoEncoded(job, 0, 0));
        var waiting = (await new JobRecords(_store).FindAsync(null, job, default))!;
        await Assert.ThrowsAsync<ArtifactLostException>(() => HandleAsync(new VideoEncoded(job, 0, 1)));
        await _store.CreateAsync(Artifacts.Video(job, 1).Key, [1], default);
        await HandleAsync(new VideoEncoded(job, 0, 1));

        Assert.Equal((JobState.Processing, JobState.ShareDone(1, 1, chunkCount: 6)), (waiting.Status, waiting.Progress));
        Assert.Equal(
            [new("video.mp4", 0, "video/mp4", 3), new("video-2.mp4", 1, "video/mp4", 1)],
            (await _store.ReadAsync(Artifacts.Outcome(job, 0), default)).Outputs);
    }

    [Fact]
    public async Task A_job_from_before_takes_and_formats_gives_one_MP4()
    {
        var id = JobId.New();
        var stored = $$$"""
            {"format":"reenact/job","version":1,"content":{"id":"{{{id}}}","owner":"local","submittedAt":"2026-01-02T03:04:05Z",
            "photoName":"a.jpg","options":{"action":"wave","seconds":5,"fps":30,"width":720,"height":1280,"seed":0},
            "warnings":[]}}
            """;
        await _store.CreateAsync(Artifacts.Job(id).Key, System.Text.Encoding.UTF8.GetBytes(stored), default);

        var options = (await _store.ReadAsync(Artifacts.Job(id), default)).Options;

        Assert.Equal(1, options.Takes);
        Assert.Equal([OutputFormat.Mp4], OutputPlan.For(options).Formats);
    }

    private Task PublishAsync(IJobMessage message)
    {
        _published.Add(message);
        return Task.CompletedTask;
    }

    private Task HandleAsync<TMessage>(TMessage message) where TMessage : IJobMessage =>
        ((IStage<TMessage>)(IStage)new GatewayStage())
            .RunAsync(message, new(StageNames.Gateway, message, _store, PublishAsync, default));

    private async Task<Job> SubmitAsync(string action, byte[]? photo = null, string? takes = null)
    {
        await _store.ReplaceAsync(Artifacts.Catalogue, [new("wave", "", ["hello"])], default);
        JobRequest request = new(
            "local", "a.jpg", photo ?? File.ReadAllBytes(Checkout.SamplePhoto),
            name => name == "action" ? action : name == "takes" ? takes : null);
        return await new JobIntake(_store, (message, _) => PublishAsync(message)).SubmitAsync(request, default);
    }

    private async Task<JobId> SubmitAndWorkAsync(string? takes = null)
    {
        var job = (await SubmitAsync("wave", takes: takes)).Id;
        await _store.CreateAsync(Artifacts.AvatarSummary(job), new("avatars/local/a", ["The back was guessed."]), default);
        await _store.CreateAsync(Artifacts.Timing($"{Artifacts.Timings(job)}a"), new(StageNames.Rendering, 1.5), default);
        await _store.CreateAsync(Artifacts.Timing($"{Artifacts.Timings(job)}b"), new(StageNames.Rendering, 2), default);
        await _store.CreateAsync(Artifacts.Segment(job, 0, 0).Key, [1], default);
        await _store.CreateAsync(Artifacts.Video(job, 0).Key, [1, 2, 3], default);
        return job;
    }
}
