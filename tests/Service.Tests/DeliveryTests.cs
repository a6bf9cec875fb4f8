using System.Text.Json.Nodes;
using RabbitMQ.Client;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Service.Tests;

/// <summary>What a broker and a store may do to a job's messages and artifacts.</summary>
[Collection(nameof(Cluster))]
public sealed class DeliveryTests(Cluster cluster) : IAsyncLifetime
{
    private const string TwoChunks = "seconds=2.5";

    private static readonly string[] AllStages = [.. StageNames.InOrder];

    private Site _site = null!;

    private Api Api => _site.Api;

    public async Task InitializeAsync() => _site = await new Site(cluster).PrepareAsync();

    public async Task DisposeAsync() => await _site.DisposeAsync();

    [Fact]
    public async Task Duplicated_and_reordered_messages_and_a_damaged_artifact_change_no_frame()
    {
        await using var connection = await cluster.ConnectAsync();
        await using var channel = await connection.CreateChannelAsync(new(true, true));
        var tap = await TapAsync(channel, Queues.MessagesByStage.Values.SelectMany(types => types).Select(Queues.ExchangeOf));
        var worker = _site.Work(AllStages);
        await Task.WhenAll(_site.Serve().ReadyAsync(), worker.ReadyAsync());
        var first = await Api.SubmitAsync(TwoChunks);
        var expected = await Api.FramesAsync(first);
        var messages = await TakeAllAsync(channel, tap);
        await Eventually.UntilAsync(async () => (await _site.KeysAsync("active/")).Length == 0);
        var before = await _site.Store.ListAsync($"jobs/{first}/", default);

        // A second job gets the first one's every message twice, last first, before it even has an avatar.
        var avatar = _site.Relay.HoldWrite(@"/jobs/\w+/avatar\?");
        var second = await Api.SubmitAsync(TwoChunks);
        await avatar.CaughtAsync();
        foreach (var message in messages.Concat(messages).Reverse())
        {
            await ResendAsync(channel, message, first, second);
            await ResendAsync(channel, message, first, first);
        }

        avatar.Release();
        Assert.Equal(expected, await Api.FramesAsync(second));

        // Workers remember an avatar that they have drawn, but read it again for a GLB.
        var motion = _site.Relay.HoldWrite($@"/jobs/(?!{second})\w+/motion/0");
        var third = await Api.SubmitAsync(TwoChunks, "formats=mp4,glb");
        await motion.CaughtAsync();
        await S3Settings.From(new(_site.Settings.GetValueOrDefault))!.RewriteAsync($"jobs/{third}/avatar", Tampering.FlipLastBit);
        motion.Release();
        Assert.Equal(expected, await Api.FramesAsync(third));
        Assert.NotEqual(0, worker.Count($"jobs/{third}/avatar was lost"));

        Assert.Equal(7, messages.DistinctBy(message => message.Exchange).Count());
        Assert.Equal(before, await _site.Store.ListAsync($"jobs/{first}/", default));
        Assert.Equal([third, second, first], await Api.ListAsync("status=succeeded"));
    }

    [Fact]
    public async Task A_purged_queue_is_healed_by_the_sweeper_and_a_backlog_is_left_alone()
    {
        _site.Settings["REENACT_STALL_SECONDS"] = "1";
        var gateway = await _site.Serve().ReadyAsync();
        var job = await Api.SubmitAsync();
        await Eventually.UntilAsync(async () => await _site.WaitingAsync(StageNames.Reconstruction) > 0);

        await SweepsAsync(2);
        var restarts = gateway.Count("is restarted");
        await SweepsAsync(8);
        Assert.Equal(restarts, gateway.Count("is restarted"));
        Assert.Equal("queued", (await Api.JobAsync(job)).Text("status"));

        Assert.NotEqual(0u, await _site.OnChannelAsync(channel => channel.QueuePurgeAsync("reenact-reconstruction")));
        _site.Work(AllStages);

        Assert.Equal(6, (await Api.FramesAsync(job)).Length);
        Assert.True(await Api.MetricAsync("reenact_sweeper_restarts_total") > restarts);
    }

    [Fact]
    public async Task A_message_that_kills_its_worker_every_time_fails_only_its_own_job()
    {
        await using var connection = await cluster.ConnectAsync();
        await using var channel = await connection.CreateChannelAsync();
        var tap = await TapAsync(channel, ["Reenact.Contracts:JobSucceeded", "Reenact.Contracts:JobFailed"]);
        _site.Work("reconstruction", "motion", "deformation");
        await _site.Serve().ReadyAsync();
        var deadly = await Api.SubmitAsync(RiggedFFmpeg.DeadlySize);
        string[] others = [await Api.SubmitAsync("seconds=4"), await Api.SubmitAsync()];

        // Rendering shares the process, so the other jobs' messages are in it when it dies.
        var worker = _site.Work("rendering", "encoding");
        var deaths = 0;
        await Eventually.UntilAsync(async () =>
        {
            if (worker.HasExited)
            {
                deaths++;
                await worker.RestartAsync();
            }

            return (await Api.JobAsync(deadly))["finishedAt"] is not null;
        });

        var failed = await Api.EndsAsync(deadly, "failed");
        Assert.Equal(("worker_crashed", "encoding", 4), (failed.Text("error", "code"), failed.Text("stage"), deaths));
        Assert.Equal((48, 6), ((await Api.FramesAsync(others[0])).Length, (await Api.FramesAsync(others[1])).Length));
        await Eventually.UntilAsync(async () => (await _site.KeysAsync("active/")).Length == 0);
        var announced = (await TakeAllAsync(channel, tap)).Select(message =>
        {
            var body = JsonNode.Parse(Text(message))!["message"]!;
            return $"{message.Exchange.Split(':')[1]} {body.Text("job")} {body.Text("error", "code")}".TrimEnd();
        });
        Assert.Equal(
            [$"JobFailed {deadly} worker_crashed", .. others.Select(id => $"JobSucceeded {id}").Order()],
            announced.Distinct().Order());
    }

    [Fact]
    public async Task A_message_that_no_worker_ever_settles_is_dead_lettered_and_fails_its_job()
    {
        await _site.Serve().ReadyAsync();
        var job = await Api.SubmitAsync();

        await Eventually.UntilAsync(async () =>
        {
            // Closing the channel without an answer is what a worker's death looks like to the broker.
            await _site.OnChannelAsync(channel => channel.BasicGetAsync("reenact-reconstruction", autoAck: false));
            return (await Api.JobAsync(job))["finishedAt"] is not null;
        });

        var failed = await Api.EndsAsync(job, "failed");
        Assert.Equal(("worker_crashed", "reconstruction"), (failed.Text("error", "code"), failed.Text("stage")));
        Assert.Equal(1, await Api.MetricAsync("reenact_stage_failures_total", "worker_crashed"));
        Assert.Contains(job, (await _site.RunAsync("queues", "--dead")).Output);
    }

    [Fact]
    public async Task A_poison_message_that_cannot_be_read_is_parked_at_its_first_delivery_and_shown_to_operators()
    {
        await using var connection = await cluster.ConnectAsync();
        await using var channel = await connection.CreateChannelAsync(new(true, true));
        string[] bodies = ["not JSON \u001b[2J", """{"messageType":["urn:message:Later:Release"],"message":{}}"""];
        foreach (var body in bodies)
            await channel.BasicPublishAsync(
                "reenact-encoding", "", true, new BasicProperties { ContentType = "application/vnd.masstransit+json" },
                System.Text.Encoding.UTF8.GetBytes(body));
        Assert.Matches(@"(?m)^encoding +2 +0 ", (await _site.RunAsync("queues")).Output);
        var worker = _site.Work("encoding");

        await Patience.UntilAsync(() => worker.Count("was set aside") == 2);

        var (table, dead) = ((await _site.RunAsync("queues")).Output, (await _site.RunAsync("queues", "--dead")).Output);
        Assert.Matches(@"(?m)^encoding +0 +1 (.|\n)*^dead letters +2$", table);
        Assert.All(["reenact-encoding", "not JSON [2J", "Later:Release"], text => Assert.Contains(text, dead));
        Assert.Equal(2, worker.Count("was set aside"));
    }

    [Fact]
    public async Task A_write_that_the_store_denies_fails_its_job_with_the_cause_and_frees_the_worker()
    {
        _site.Work(AllStages);
        await _site.Serve().ReadyAsync();
        _site.Relay.Denies = new(@"/outputs/video\.mp4");
        var job = await Api.SubmitAsync();

        var failed = await Api.EndsAsync(job, "failed");

        Assert.Equal(("store_refused", "encoding"), (failed.Text("error", "code"), failed.Text("stage")));
        Assert.Contains("AccessDenied", failed.Text("error", "message"));
        _site.Relay.Denies = null;
        await Api.ActAsync(job, "retry");
        Assert.Equal(6, (await Api.FramesAsync(job)).Length);
    }

    [Fact]
    public async Task Twenty_submissions_at_once_with_one_key_make_one_job_even_through_two_gateways()
    {
        using var other = new Api($"http://127.0.0.1:{Cluster.FreePorts(1)}");
        await Task.WhenAll(_site.Serve().ReadyAsync(), _site.Start(["serve", "--urls", other.Url]).ReadyAsync());

        var ids = await Task.WhenAll(
            Enumerable.Range(0, 20).Select(index => (index % 2 == 0 ? Api : other).SubmitAsync(Api.Form(Api.Photo), "order-1")));

        Assert.Equal([ids[0]], ids.Distinct());
        Assert.Equal([ids[0]], await Api.ListAsync());
        Assert.Single((await _site.KeysAsync("jobs/")).DistinctBy(key => key.Split('/')[1]));
        Assert.Equal(
            1, await Api.MetricAsync("reenact_jobs_submitted_total") + await other.MetricAsync("reenact_jobs_submitted_total"));
        await Api.RefusedAsync(other.PostAsync(Api.Form(Api.Photo, "seed=1"), "order-1"), 422, "idempotency_mismatch");
        await Api.RefusedAsync(Api.PostAsync(Api.Form([.. Api.Photo, 0]), "order-1"), 422, "idempotency_mismatch");
    }

    private static string Text(BasicGetResult message) => System.Text.Encoding.UTF8.GetString(message.Body.Span);

    /// <returns>A queue that gets a copy of all that is published to the exchanges.</returns>
    private static async Task<string> TapAsync(IChannel channel, IEnumerable<string> exchanges)
    {
        var queue = (await channel.QueueDeclareAsync()).QueueName;
        foreach (var exchange in exchanges)
            await channel.QueueBindAsync(queue, exchange, routingKey: "");
        return queue;
    }

    private static async Task<List<BasicGetResult>> TakeAllAsync(IChannel channel, string queue)
    {
        var messages = new List<BasicGetResult>();
        while (await channel.BasicGetAsync(queue, autoAck: true) is { } message)
            messages.Add(message);
        return messages;
    }

    private static ValueTask ResendAsync(IChannel channel, BasicGetResult message, string job, string asJob) =>
        channel.BasicPublishAsync(
            message.Exchange, routingKey: "", mandatory: true, new BasicProperties(message.BasicProperties),
            System.Text.Encoding.UTF8.GetBytes(Text(message).Replace(job, asJob)));

    private async Task SweepsAsync(int count)
    {
        int Sweeps() => _site.Relay.Requests.Count(request => request.Line.Contains("prefix=ended/"));
        var goal = Sweeps() + count;
        await Patience.UntilAsync(() => Sweeps() >= goal);
    }
}
