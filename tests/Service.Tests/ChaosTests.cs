using System.Net;
using Reenact.Contracts;

namespace Reenact.Service.Tests;

/// <summary>The gateway and five workers, each a process of its own, while everything that can die does.</summary>
[Collection(nameof(Cluster))]
public class ChaosTests(Cluster cluster)
{
    private const int FramesAJob = 30;

    private static readonly int JobCount = Form.IsLong ? 50 : 10;

    // Even the short one outlasts the retries of an ordinary fault.
    private static readonly TimeSpan StoreOutage = TimeSpan.FromSeconds(Form.IsLong ? 20 : 7);

    /// <summary>A process is killed when it has done this work and begins to store it.</summary>
    private static readonly (string Victim, string Key)[] Kills =
    [
        (StageNames.Gateway, "/inputs/job.json"),
        (StageNames.Reconstruction, @"/jobs/\w+/avatar\?"),
        (StageNames.Motion, "/motion/0"),
        (StageNames.Deformation, "/meshes/0/00001"),
        (StageNames.Rendering, "/layers/0/"),
        (StageNames.Encoding, "/outputs/video.mp4"),
        (StageNames.Gateway, "/outcomes/0"),
    ];

    private readonly List<Task<string>> _jobs = [];

    [Fact]
    public async Task Every_job_has_an_undisturbed_runs_frames_though_each_process_the_broker_and_the_store_fail()
    {
        await using var site = await new Site(cluster).PrepareAsync();
        site.Settings["REENACT_STALL_SECONDS"] = "10";
        var processes = StageNames.InOrder.ToDictionary(stage => stage, stage => site.Work(stage));
        processes[StageNames.Gateway] = site.Serve();
        await Task.WhenAll(processes.Values.Select(process => process.ReadyAsync()));

        var disturbances = Kills.Length + 2;
        async Task<StoreRelay.Trap> CatchAsync(string key, int disturbance)
        {
            var trap = site.Relay.HoldWrite(key);
            while (_jobs.Count < JobCount * (disturbance + 1) / disturbances)
                _jobs.Add(SubmitAsync(site.Api, _jobs.Count));
            await trap.CaughtAsync();
            return trap;
        }

        foreach (var (index, (victim, key)) in Kills.Index())
        {
            var caught = await CatchAsync(key, index);
            await processes[victim].RestartAsync();
            caught.Drop();
        }

        await Task.WhenAll(processes.Values.Select(process => process.ReadyAsync()));
        var rendering = await CatchAsync("/layers/0/", Kills.Length);
        await cluster.RunAsync("stop", "broker");
        rendering.Release();
        await BecomesAsync(site.Api, """{"broker":false,"store":true}""");
        // A gateway that starts during the outage is ready too, and takes a job.
        await processes[StageNames.Gateway].RestartAsync();
        await processes[StageNames.Gateway].ReadyAsync();
        await BecomesAsync(site.Api, """{"broker":false,"store":true}""");
        _jobs.Add(Task.FromResult(await SubmitAsync(site.Api, _jobs.Count)));
        await cluster.RunAsync("up");

        var encoding = await CatchAsync("/segments/0/", Kills.Length + 1);
        await BecomesAsync(site.Api, """{"broker":true,"store":true}""");
        await cluster.RunAsync("stop", "store");
        var outage = Task.Delay(StoreOutage);
        encoding.Release();
        await BecomesAsync(site.Api, """{"broker":true,"store":false}""");
        await Api.RefusedAsync(site.Api.Http.GetAsync("v1/jobs"), 503, "unavailable");
        var undisturbed = UndisturbedFramesAsync();
        await outage;
        await cluster.RunAsync("up");
        var expected = await undisturbed;

        var ids = await Task.WhenAll(_jobs);
        foreach (var (index, id) in ids.Index())
            Assert.Equal(expected[Variant(index)], await site.Api.FramesAsync(id));
        Assert.Equal(ids.Order(), (await site.Api.ListAsync("limit=100")).Order());
        Assert.All(expected, frames => Assert.Equal(FramesAJob, frames.Length));
        Assert.Equal(expected.Length, expected.Select(frames => string.Concat(frames)).Distinct().Count());
        Assert.All(processes.Values, process => Assert.False(process.HasExited, process.Log));
        await Eventually.UntilAsync(async () => (await site.KeysAsync("active/")).Length == 0);
        await Eventually.UntilAsync(async () => !(await site.KeysAsync("jobs/")).Any(key => key.Contains("/work/")));
    }

    private static int Variant(int job) => Form.IsLong ? job : job % 2;

    // Two chunks.
    private static string[] Fields(int variant) =>
        [$"action={(variant % 2 == 0 ? "walk" : "dance")}", $"seed={variant}", "seconds=2.5"];

    /// <summary>As a careful client does: again and again with one idempotency key, until the job is accepted.</summary>
    private static async Task<string> SubmitAsync(Api api, int job)
    {
        // A byte after its end makes the same picture a new photo, which is fitted for real.
        byte[] photo = Form.IsLong && job % 5 == 0 ? [.. Api.Photo, (byte)job] : Api.Photo;
        HttpResponseMessage? response = null;
        await Eventually.UntilAsync(async () =>
        {
            try
            {
                response = await api.PostAsync(Api.Form(photo, Fields(Variant(job))), $"job-{job}");
                return response.StatusCode != HttpStatusCode.ServiceUnavailable;
            }
            catch (HttpRequestException)
            {
                return false;
            }
        });
        return (await Api.ReadAsync(response!, HttpStatusCode.Accepted)).Text("id");
    }

    private static Task BecomesAsync(Api api, string readiness) => Eventually.UntilAsync(async () =>
    {
        using var response = await api.Http.GetAsync("readyz");
        return await response.Content.ReadAsStringAsync() == readiness
            && response.IsSuccessStatusCode != readiness.Contains("\"store\":false");
    });

    private static async Task<string[][]> UndisturbedFramesAsync()
    {
        await using var embedded = await new Site().PrepareAsync();
        await embedded.Serve().ReadyAsync();
        var frames = new List<string[]>();
        foreach (var variant in Enumerable.Range(0, JobCount).Select(Variant).Distinct())
            frames.Add(await embedded.Api.FramesAsync(await embedded.Api.SubmitAsync(Fields(variant))));
        return [.. frames];
    }
}
