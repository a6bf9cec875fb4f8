using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;
using Xunit.Abstractions;

namespace Reenact.Service.Tests;

[Collection(nameof(Cluster))]
public class ScaleTests(Cluster cluster, ITestOutputHelper output)
{
    private const int Few = 100;

    private static readonly int Many = Form.IsLong ? 10_000 : 400;

    [Fact]
    public async Task A_status_read_a_page_and_a_sweep_cost_the_same_with_many_jobs_as_with_few()
    {
        await using var site = await new Site(cluster).PrepareAsync();
        site.Settings["REENACT_STALL_SECONDS"] = "2";
        await site.Serve().ReadyAsync();

        var job = await StoreFinishedJobsAsync(site.Store, Few);
        var withFew = await MeasureAsync(site, job);
        await StoreFinishedJobsAsync(site.Store, Many - Few);
        var withMany = await MeasureAsync(site, job);

        Assert.Equal(Many, (await site.KeysAsync("lists/local/all/")).Length);
        foreach (var (few, many) in withFew.Zip(withMany))
        {
            output.WriteLine($"{few} with {Few} jobs; {many} with {Many}");
            Assert.InRange(many.Requests, 1, few.Requests);
            // A listing of every job is few requests too, but not few bytes.
            Assert.InRange(many.Bytes, 1, few.Bytes * 1.1);
        }
    }

    private static async Task<Cost[]> MeasureAsync(Site site, JobId job)
    {
        static bool IsOfWebhooks(StoreRelay.Request request) => request.Line.Contains("prefix=webhooks/");
        static bool StartsSweep(StoreRelay.Request request) => request.Line.Contains("prefix=deleted/");
        static Cost Sum(string name, IEnumerable<StoreRelay.Request> requests) =>
            new(name, requests.Count(), requests.Sum(request => request.AnswerBytes));

        // With no client about, all from the start of one sweep to the start of the next is that sweep's.
        site.Relay.Requests.Clear();
        await Patience.UntilAsync(() => site.Relay.Requests.Count(StartsSweep) >= 2);
        var idle = site.Relay.Requests.Where(request => !IsOfWebhooks(request)).SkipWhile(request => !StartsSweep(request))
            .ToList();
        var sweep = idle[..idle.FindIndex(1, StartsSweep)];

        async Task<Cost> CallAsync(string name, string path)
        {
            site.Relay.Requests.Clear();
            await site.Api.GetAsync(path);
            return Sum(name,
                [.. site.Relay.Requests.Where(request => request.Line.Contains("jobs/") || request.Line.Contains("lists/"))]);
        }

        return
        [
            Sum("sweep", sweep),
            await CallAsync("status", $"v1/jobs/{job}"),
            await CallAsync("first page", "v1/jobs"),
            await CallAsync("later page", $"v1/jobs?status=succeeded&cursor={job}"),
        ];
    }

    /// <summary>Stores records and index entries as the Gateway does, without making the videos.</summary>
    /// <returns>The newest job.</returns>
    private static async Task<JobId> StoreFinishedJobsAsync(IArtifactStore store, int count)
    {
        var ids = Enumerable.Range(0, count).Select(_ => JobId.New()).ToList();
        await Parallel.ForEachAsync(ids, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (id, cancel) =>
        {
            var now = DateTimeOffset.UtcNow;
            JobOutcome outcome = new(JobOutcome.Succeeded, now, null, null, [], [], new Dictionary<string, double>());
            await store.CreateAsync(Artifacts.Job(id), new(id, "local", now, "a.jpg", new("wave"), []), cancel);
            await store.CreateAsync(JobIndex.Listed("local", JobIndex.All, id), [], cancel);
            await new JobEnding(store, (_, _) => Task.CompletedTask).RecordAsync("local", id, attempt: 0, outcome, cancel);
            await store.CreateAsync(JobIndex.Ended(now, "local", id), [], cancel);
        });
        return ids.MaxBy(id => id.ToString());
    }

    private sealed record Cost(string Name, int Requests, long Bytes);
}
