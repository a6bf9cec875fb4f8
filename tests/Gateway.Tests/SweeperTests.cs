using System.Threading.Channels;
using Microsoft.Extensions.Logging.Abstractions;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway.Tests;

/// <summary>What a crash can leave between two writes. Time passes by making the stored files older.</summary>
public sealed class SweeperTests : IAsyncLifetime, IDisposable
{
    private readonly TestFolder _folder = new();
    private readonly Channel<IJobMessage> _announced = Channel.CreateUnbounded<IJobMessage>();
    private readonly JobId _id = JobId.New();
    private readonly FolderStore _store;
    private readonly StageHost _bus;
    private readonly Sweeper _sweeper;

    public SweeperTests()
    {
        _store = new(_folder.Root);
        var stage = new GatewayStage();
        _bus = new(_store, [stage]);
        _bus.Watch<JobSubmitted>(message => _announced.Writer.TryWrite(message));
        _bus.Watch<JobSucceeded>(message => _announced.Writer.TryWrite(message));
        _sweeper = new(_store, _bus, stage, Settings.From(_ => null), NullLogger.Instance);
    }

    public async Task InitializeAsync()
    {
        await _bus.StartAsync(default);
        await MarkAsync(JobIndex.Active("local", _id, 0), JobIndex.Listed("local", JobIndex.All, _id), Artifacts.Photo(_id).Key);
        await _store.CreateAsync(Artifacts.Job(_id), new(_id, "local", DateTimeOffset.UtcNow, "a.jpg", new("wave"), []), default);
    }

    public async Task DisposeAsync() => await _bus.DisposeAsync();

    public void Dispose()
    {
        _sweeper.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void A_backlog_counts_until_its_last_message_has_had_time_to_show_life()
    {
        var (lane, start, grace) = (new LaneBacklog(), DateTimeOffset.UnixEpoch, TimeSpan.FromSeconds(30));
        (int Second, bool HasMessages)[] polls = [(0, false), (15, true), (100, false), (115, false), (131, false), (140, true)];

        Assert.Equal(
            [false, true, true, true, false, true],
            polls.Select(poll => lane.Holds(poll.HasMessages, start.AddSeconds(poll.Second), grace)).ToArray());
    }

    [Fact]
    public async Task The_wait_doubles_with_each_restart_that_makes_nothing_and_a_heartbeat_counts_as_activity()
    {
        async Task<int> RestartsAfterAsync(double minutes)
        {
            await SweepAfterAsync(minutes);
            return (await _store.ListAsync(JobKeys.Restarts(_id, 0), default)).Count;
        }

        int[] restarts =
            [await RestartsAfterAsync(0), await RestartsAfterAsync(1), await RestartsAfterAsync(1), await RestartsAfterAsync(1)];
        Assert.Equal([0, 1, 1, 2], restarts);
        Assert.Equal(new JobSubmitted(_id, 0), await NextAsync());

        Age(10);
        await MarkAsync($"{JobKeys.Heartbeats(_id)}a");
        Assert.Equal(2, await RestartsAfterAsync(0));
        await MarkAsync(Artifacts.Avatar(_id).Key);
        Assert.Equal(3, await RestartsAfterAsync(1));
    }

    [Fact]
    public async Task An_ending_that_was_cut_short_is_finished()
    {
        await EndAsync(JobOutcome.Succeeded, DateTimeOffset.UtcNow);
        await MarkAsync(Artifacts.Segment(_id, 0, 0).Key);

        await SweepAfterAsync(2);

        Assert.Equal(new JobSucceeded(_id, 0), await NextAsync());
        Assert.True(await _store.ExistsAsync(JobIndex.Listed("local", JobOutcome.Succeeded, _id), default));
        Assert.DoesNotContain(
            _folder.Files(), file => file.Contains("/work/") || file.StartsWith("active/", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_retry_that_was_cut_short_is_started_and_the_earlier_ending_no_longer_expires_the_job()
    {
        await EndAsync(JobOutcome.Canceled, DateTimeOffset.UtcNow.AddDays(-6));
        await MarkAsync(JobIndex.Active("local", _id, 1));
        await SweepAfterAsync(2);
        Assert.Equal(new JobSubmitted(_id, 1), await NextAsync());

        await MarkAsync(JobIndex.Ended(DateTimeOffset.UtcNow.AddDays(-8), "local", _id));
        await SweepAfterAsync(0);

        Assert.Equal(JobState.Queued, (await new JobRecords(_store).FindAsync("local", _id, default))?.Status);
    }

    [Fact]
    public async Task A_submission_that_was_cut_short_is_removed_but_not_while_it_may_still_be_arriving()
    {
        await _store.DeleteAsync(Artifacts.Job(_id).Key, default);

        await SweepAfterAsync(2);
        Assert.True(await _store.ExistsAsync(Artifacts.Photo(_id).Key, default));
        await SweepAfterAsync(60);

        Assert.Equal(["reserve"], _folder.Files());
    }

    [Fact]
    public async Task A_deletion_that_was_cut_short_is_finished()
    {
        await MarkAsync("avatars/local/a");
        var elsewhere = string.Join('\n', JobIndex.KeysOf("local", _id, 0).Append("avatars/local/a"));
        await _store.CreateAsync(Artifacts.DeletionMark(_id), System.Text.Encoding.ASCII.GetBytes(elsewhere), default);

        await SweepAfterAsync(0);

        Assert.Equal(["reserve"], _folder.Files());
    }

    [Fact]
    public async Task The_probe_of_a_process_that_was_killed_as_it_started_is_removed_and_a_living_ones_is_not()
    {
        await MarkAsync("probes/killed");
        Age(3);
        await MarkAsync("probes/starting");

        await SweepAfterAsync(0);

        Assert.Equal(["probes/starting"], (await _store.ListAsync("probes/", default)).Select(probe => probe.Key));
    }

    [Fact]
    public async Task A_job_whose_record_is_damaged_can_be_seen_and_deleted_by_its_owner_alone()
    {
        _folder.Damage(Artifacts.Job(_id).Key);
        var records = new JobRecords(_store);

        Assert.Null(await records.FindAsync("other", _id, default));
        Assert.Contains("damaged", Assert.Single((await records.FindAsync("local", _id, default))!.Job.Warnings));
        await new JobControl(_store, _bus.PublishAsync).DeleteAsync("local", _id, default);
        Assert.Empty(_folder.Files());
    }

    private Task<bool> EndAsync(string status, DateTimeOffset at) =>
        _store.CreateAsync(
            Artifacts.Outcome(_id, 0), new(status, at, null, null, [], [], new Dictionary<string, double>()), default);

    private Task<bool[]> MarkAsync(params string[] keys) =>
        Task.WhenAll(keys.Select(key => _store.CreateAsync(key, [], default)));

    private Task<IJobMessage> NextAsync() => _announced.Reader.ReadAsync().AsTask().WaitAsync(Patience.Limit);

    private void Age(double minutes)
    {
        foreach (var file in _folder.Files().Select(_folder.PathOf))
            File.SetLastWriteTimeUtc(file, File.GetLastWriteTimeUtc(file).AddMinutes(-minutes));
    }

    private Task SweepAfterAsync(double minutes)
    {
        Age(minutes);
        return _sweeper.RunOnceAsync(default);
    }
}
