using System.Threading.Channels;
using Reenact.Contracts;

namespace Reenact.Hosting.Tests;

/// <summary>
/// Two small stages on the real bus and store: the first makes an avatar from the photo, the second a motion from that.
/// </summary>
public sealed class StageRunnerTests : IAsyncLifetime, IDisposable
{
    private readonly TestFolder _folder = new();
    private readonly JobId _job = JobId.New();
    private readonly Channel<IJobMessage> _announced = Channel.CreateUnbounded<IJobMessage>();
    private readonly FirstStage _first = new();
    private readonly SecondStage _second = new();
    private readonly FolderStore _store;
    private readonly StageHost _host;

    public StageRunnerTests()
    {
        _store = new(_folder.Root);
        _host = new(_store, [_first, _second]) { RetryDelays = [TimeSpan.Zero, TimeSpan.Zero] };
        _host.Watch<MotionGenerated>(message => _announced.Writer.TryWrite(message));
        _host.Watch<StageFailed>(message => _announced.Writer.TryWrite(message));
    }

    public async Task InitializeAsync()
    {
        await StoreJobAsync(_job);
        await _host.StartAsync(default);
    }

    public async Task DisposeAsync() => await _host.DisposeAsync();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_repeated_message_is_announced_again_but_not_worked_on_again()
    {
        Assert.Equal(new MotionGenerated(_job, 0, 0), await SubmitAsync());
        Assert.Equal(new MotionGenerated(_job, 0, 0), await SubmitAsync());

        Assert.Equal(1, _first.Runs);
        Assert.Equal([7], await _store.ReadBytesAsync(Artifacts.Motion(_job, 0).Key, default));
        Assert.Equal(2, (await _store.ListAsync(Artifacts.Timings(_job), default)).Count);
    }

    [Fact]
    public async Task A_transient_fault_is_retried()
    {
        _first.WhileMaking = _ => _first.Runs < 3 ? throw new IOException("Away") : Task.CompletedTask;

        Assert.IsType<MotionGenerated>(await SubmitAsync());
        Assert.Equal(3, _first.Runs);
    }

    [Fact]
    public async Task An_outage_uses_up_no_retries()
    {
        _first.WhileMaking = _ => _first.Runs switch
        {
            1 or 2 => throw new IOException("Broken"),
            3 => throw new UnavailableException("Away"),
            _ => Task.CompletedTask,
        };

        Assert.IsType<MotionGenerated>(await SubmitAsync());
    }

    [Fact]
    public async Task A_resumed_job_that_has_ended_the_process_too_often_fails_instead_of_running()
    {
        _host.Suspect(_job);
        // The mark that a death would leave behind, and two more like it.
        _first.WhileMaking = async _ =>
        {
            var mark = Assert.Single(_folder.Files(), file => file.Contains("/crashes/", StringComparison.Ordinal));
            for (var crash = 0; crash < CrashCount.MostCrashes; crash++)
                await _store.CreateAsync($"{mark}{crash}", [], default);
        };
        Assert.IsType<MotionGenerated>(await SubmitAsync());

        Assert.Equal(ErrorCodes.WorkerCrashed, Assert.IsType<StageFailed>(await SubmitAsync()).Error.Code);
    }

    [Theory]
    [InlineData(0, ErrorCodes.Internal)]
    [InlineData(28, ErrorCodes.StorageFull)]
    public async Task A_lasting_fault_fails_the_job_once_the_retries_are_spent(int errorNumber, string code)
    {
        _first.WhileMaking = _ => throw new IOException("Broken", errorNumber);

        var failure = Assert.IsType<StageFailed>(await SubmitAsync());

        Assert.Equal((StageNames.Reconstruction, code, 3), (failure.Stage, failure.Error.Code, _first.Runs));
        Assert.False(await _store.ExistsAsync(Artifacts.Avatar(_job).Key, default));
    }

    [Fact]
    public async Task Bad_input_fails_the_job_at_once()
    {
        _first.WhileMaking = _ => throw new BadInputException(ErrorCodes.NoPerson, "Nobody.");

        Assert.Equal(
            new StageFailed(_job, 0, StageNames.Reconstruction, new(ErrorCodes.NoPerson, "Nobody.")), await SubmitAsync());
        Assert.Equal(1, _first.Runs);
    }

    [Fact]
    public async Task A_damaged_artifact_is_made_again()
    {
        _second.BeforeReading = () =>
        {
            if (_first.Runs == 1)
                _folder.Damage(Artifacts.Avatar(_job).Key);
        };

        Assert.IsType<MotionGenerated>(await SubmitAsync());
        Assert.Equal(2, _first.Runs);
        Assert.Equal([7], await _store.ReadBytesAsync(Artifacts.Motion(_job, 0).Key, default));
    }

    [Fact]
    public async Task An_artifact_that_is_damaged_every_time_fails_the_job()
    {
        _second.BeforeReading = () => _folder.Damage(Artifacts.Avatar(_job).Key);

        Assert.Contains("keeps damaging", Assert.IsType<StageFailed>(await SubmitAsync()).Error.Message);
    }

    [Fact]
    public async Task A_damaged_photo_fails_the_job()
    {
        _folder.Damage(Artifacts.Photo(_job).Key);

        Assert.Equal(ErrorCodes.InputLost, Assert.IsType<StageFailed>(await SubmitAsync()).Error.Code);
    }

    [Fact]
    public async Task Nothing_outlives_a_delete_that_comes_in_the_middle_of_a_stage()
    {
        _first.WhileMaking = async work =>
        {
            if (_first.Runs > 1)
                return;
            await _store.DeleteJobAsync(_job, default);
            // An object store would take the stage's write now.
            await work.Store.CreateAsync(Artifacts.Avatar(_job).Key, [7], default);
        };

        await _host.PublishAsync(new JobSubmitted(_job, 0), default);
        await Patience.UntilAsync(() => _first.Runs == 1);
        await RunAnotherJobAsync();

        Assert.DoesNotContain(_folder.Files(), file => file.Contains($"{_job}", StringComparison.Ordinal));
    }

    [Fact]
    public async Task An_attempt_with_an_outcome_is_left_alone_and_the_next_attempt_runs()
    {
        JobOutcome failed = new(JobOutcome.Failed, default, StageNames.Motion, new(ErrorCodes.Internal, ""), [], [],
            new Dictionary<string, double>());
        await _store.CreateAsync(Artifacts.Outcome(_job, 0), failed, default);

        await _host.PublishAsync(new JobSubmitted(_job, 0), default);
        await RunAnotherJobAsync();
        Assert.False(await _store.ExistsAsync(Artifacts.Avatar(_job).Key, default));

        Assert.Equal(new MotionGenerated(_job, 1, 0), await SubmitAsync(attempt: 1));
    }

    [Fact]
    public async Task Stopping_the_host_cancels_running_work_and_reports_no_failure()
    {
        _first.WhileMaking = work => Task.Delay(Timeout.Infinite, work.Cancel);
        await _host.PublishAsync(new JobSubmitted(_job, 0), default);
        await Patience.UntilAsync(() => _first.Runs == 1);

        await _host.DisposeAsync();

        await Patience.UntilAsync(() => _folder.Files().Length == 2);
        Assert.Equal(1, _first.Runs);
        Assert.False(_announced.Reader.TryRead(out _));
    }

    private async Task StoreJobAsync(JobId job)
    {
        await _store.CreateAsync(Artifacts.Photo(job).Key, [7], default);
        await _store.CreateAsync(Artifacts.Job(job), new(job, "local", default, "a.jpg", new("wave"), []), default);
    }

    private async Task<IJobMessage> SubmitAsync(JobId? job = null, int attempt = 0)
    {
        await _host.PublishAsync(new JobSubmitted(job ?? _job, attempt), default);
        return await _announced.Reader.ReadAsync().AsTask().WaitAsync(Patience.Limit);
    }

    /// <summary>
    /// A stage takes one message at a time, so once a later job is through, the earlier message has been handled.
    /// </summary>
    private async Task RunAnotherJobAsync()
    {
        var other = JobId.New();
        await StoreJobAsync(other);
        Assert.Equal(new MotionGenerated(other, 0, 0), await SubmitAsync(other));
    }

    private sealed class FirstStage : IStage<JobSubmitted>
    {
        public string Name => StageNames.Reconstruction;

        public int Runs { get; private set; }

        public Func<StageWork, Task> WhileMaking { get; set; } = _ => Task.CompletedTask;

        public async Task RunAsync(JobSubmitted message, StageWork work)
        {
            await work.MakeAsync(Artifacts.Avatar(message.Job), async output =>
            {
                Runs++;
                await work.Store.CopyToAsync(Artifacts.Photo(message.Job).Key, output, work.Cancel);
                await WhileMaking(work);
            });
            await work.AnnounceAsync(new AvatarBuilt(message.Job, message.Attempt));
        }
    }

    private sealed class SecondStage : IStage<AvatarBuilt>
    {
        public string Name => StageNames.Motion;

        public Action BeforeReading { get; set; } = () => { };

        public async Task RunAsync(AvatarBuilt message, StageWork work)
        {
            BeforeReading();
            await work.MakeAsync(
                Artifacts.Motion(message.Job, 0),
                output => work.Store.CopyToAsync(Artifacts.Avatar(message.Job).Key, output, work.Cancel));
            await work.AnnounceAsync(new MotionGenerated(message.Job, message.Attempt, 0));
        }
    }
}
