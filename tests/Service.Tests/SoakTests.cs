using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using Reenact.Contracts;
using Xunit.Abstractions;

namespace Reenact.Service.Tests;

/// <summary>A thousand jobs from four keys, on servers of its own, while things keep dying.</summary>
[Collection(nameof(Cluster))]
public sealed class SoakTests(ITestOutputHelper output)
{
    private const int JobsAKey = 250, AtOnceAKey = 12, Variants = 8, OutagesEach = 3;

    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(45), Outage = TimeSpan.FromSeconds(8);

    private static readonly string[] Keys = ["north", "east", "south", "west"];

    // All of the store but what an installation keeps whatever its jobs: the catalogue, its secret and its reserve.
    private static readonly string[] Prefixes =
        ["active", "avatars", "checks", "deleted", "ended", "idempotency", "jobs", "lists", "probes", "webhooks"];

    private readonly ConcurrentDictionary<string, (Api User, int Variant)> _jobs = [];
    private readonly Stopwatch _clock = new();
    private int _ended, _kills, _outages;

    [LongFact]
    public async Task No_job_is_lost_or_doubled_each_has_a_calm_runs_frames_and_its_webhook_and_nothing_is_left()
    {
        var cluster =
            new Cluster { OnRabbitMq4 = (await Finished.RunAsync(new("bash", ["-c", "command -v micromamba"]))).ExitCode == 0 };
        try
        {
            await cluster.InitializeAsync();
            await SoakAsync(cluster);
        }
        finally
        {
            await cluster.DisposeAsync();
        }
    }

    private async Task SoakAsync(Cluster cluster)
    {
        await using var hooks = await Receiver.StartAsync();
        await using var site = (await new Site(cluster).PrepareAsync()).WithoutRelay();
        await site.Store.DeleteAllAsync("avatars/local/", default);
        var users = await site.WithKeysAsync(Keys);
        site.Settings.Remove("REENACT_LOG");
        (site.Settings["REENACT_STALL_SECONDS"], site.Settings["REENACT_WEBHOOK_ALLOW"]) = ("10", "127.0.0.1");
        // The second gateway takes no requests, but ends jobs, sweeps and sends webhooks too.
        Running[] processes =
        [
            site.Serve(), site.Start(["serve", "--urls", $"http://127.0.0.1:{Cluster.FreePorts(1)}"]),
            .. StageNames.InOrder.Select(stage => site.Work(stage)),
        ];
        await Task.WhenAll(processes.Select(process => process.ReadyAsync()));
        var calm = new List<byte[]>();
        while (calm.Count < Variants)
        {
            var id = await users[0].SubmitAsync(Fields(calm.Count));
            Assert.Equal(6, (await users[0].FramesAsync(id)).Length);
            calm.Add(await users[0].VideoAsync(id));
            await DeleteAsync(users[0], id);
            await KnownAvatar.CacheAsync(site.Store, Keys[0]);
        }

        _clock.Start();
        var work = Task.WhenAll(users.Select(user => Parallel.ForEachAsync(
            Enumerable.Range(0, JobsAKey), new ParallelOptions { MaxDegreeOfParallelism = AtOnceAKey },
            async (number, _) => await MakeAsync(user, number, hooks))));
        await DisturbAsync(cluster, processes, work);
        await work;
        var took = _clock.Elapsed;

        Assert.Equal(Variants, calm.Select(Convert.ToHexString).Distinct().Count());
        foreach (var user in users)
            Assert.Equal(
                _jobs.Where(job => job.Value.User == user).Select(job => job.Key).Order(), (await ListAsync(user)).Order());
        Assert.Equal(Keys.Length * JobsAKey, _jobs.Count);
        // The same bytes are the same frames.
        foreach (var (id, (user, variant)) in _jobs)
            Assert.Equal(calm[variant], await user.VideoAsync(id));
        await Patience.UntilAsync(() =>
            !_jobs.Keys.Except(hooks.Received.Select(hook => hook.Headers["webhook-id"].Split('_')[1])).Any());
        Assert.All(hooks.Received, hook => Assert.Equal("job.succeeded", JsonNode.Parse(hook.Body)!.Text("type")));

        await Parallel.ForEachAsync(_jobs, async (job, _) => await DeleteAsync(job.Value.User, job.Key));
        string[] left = [];
        await Eventually.UntilAsync(async () => (left =
            [.. (await Task.WhenAll(Prefixes.Select(prefix => site.KeysAsync($"{prefix}/")))).SelectMany(keys => keys)]) is [])
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        output.WriteLine(
            $"{_jobs.Count} jobs in {took.TotalSeconds:0} s, through {_kills} kills and {_outages} outages; " +
            $"{processes.Sum(process => process.Count("is restarted"))} restarts by the sweeper, " +
            $"{hooks.Received.Count} webhooks, " +
            $"{left.Length} objects left");
        Assert.Empty(left);
        Assert.Equal(2 * OutagesEach, _outages);
    }

    private async Task DisturbAsync(Cluster cluster, Running[] processes, Task work)
    {
        var random = new Random(1);
        while (await Task.WhenAny(work, Task.Delay(TimeSpan.FromSeconds(3 + 4 * random.NextDouble()))) != work)
        {
            await processes[random.Next(processes.Length)].RestartAsync();
            _kills++;
            // Spread evenly over the jobs, the broker and the store by turns.
            if (_outages < 2 * OutagesEach && _ended * (2 * OutagesEach + 1) > (_outages + 1) * Keys.Length * JobsAKey)
            {
                await cluster.RunAsync("stop", _outages++ % 2 == 0 ? "broker" : "store");
                await Task.Delay(Outage);
                await cluster.RunAsync("up");
            }

            // As an orchestrator would: a worker that starts during an outage gives up after a while.
            foreach (var ended in processes.Where(process => process.HasExited))
                await ended.RestartAsync();
        }

        await Task.WhenAll(processes.Select(process => process.ReadyAsync()));
    }

    private static string[] Fields(int variant) => [$"action={(variant % 2 == 0 ? "walk" : "dance")}", $"seed={variant}"];

    /// <summary>As a careful client does: it sends again with one idempotency key, and waits for the end.</summary>
    private async Task MakeAsync(Api user, int number, Receiver hooks)
    {
        var accepted = await AskAsync(() =>
            user.PostAsync(Api.Form(Api.Photo, [.. Fields(number % Variants), $"webhook={hooks.Url}"]), $"job-{number}"));
        var id = (await Api.ReadAsync(accepted, HttpStatusCode.Accepted)).Text("id");
        Assert.True(_jobs.TryAdd(id, (user, number % Variants)));
        JsonNode job;
        do
        {
            await Task.Delay(TimeSpan.FromSeconds(4));
            job = await Api.ReadAsync(await AskAsync(() => user.Http.GetAsync($"v1/jobs/{id}")), HttpStatusCode.OK);
        }
        while (job["finishedAt"] is null);
        Assert.True(job.Text("status") == "succeeded", job.ToJsonString());
        Interlocked.Increment(ref _ended);
    }

    private async Task<HttpResponseMessage> AskAsync(Func<Task<HttpResponseMessage>> send)
    {
        for (; ; await Task.Delay(TimeSpan.FromSeconds(1)))
        {
            Assert.True(_clock.Elapsed < Longest, $"Only {_ended} jobs ended in time.");
            try
            {
                if (await send() is { StatusCode: not HttpStatusCode.ServiceUnavailable } response)
                    return response;
            }
            catch (HttpRequestException)
            {
                // The gateway has just been killed.
            }
        }
    }

    private static async Task DeleteAsync(Api user, string id) =>
        Assert.Equal(HttpStatusCode.NoContent, (await user.Http.DeleteAsync($"v1/jobs/{id}")).StatusCode);

    private static async Task<List<string>> ListAsync(Api user)
    {
        using var client = new Client.ReenactClient(new(user.Url), user.Key);
        return await client.ListAsync().Select(job => job.Id).ToListAsync();
    }
}
