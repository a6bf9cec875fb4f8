using System.Net;
using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Service.Tests;

/// <summary>A job's life over HTTP.</summary>
[Collection(nameof(KeyedServer))]
public sealed class JobApiTests(KeyedServer server) : IDisposable
{
    private Site Site => server.Site;

    public void Dispose() => Site.FFmpeg.Release();

    [Fact]
    public async Task A_job_is_accepted_followed_and_downloaded_whole_in_ranges_and_by_its_link()
    {
        using var api = await server.NewUserAsync();
        Site.FFmpeg.Hold();
        using var accepted = await api.PostAsync(
            Api.Form(Api.Photo, RiggedFFmpeg.HeldSize, "action=Say hello", """metadata={"a":"<é>"}"""));
        var id = (await Api.ReadAsync(accepted, HttpStatusCode.Accepted)).Text("id");
        await Api.RefusedAsync(api.Http.GetAsync($"v1/jobs/{id}/video"), 409, "wrong_status");

        var events = new List<JsonNode>();
        await foreach (var item in SseParser.Create(await api.Http.GetStreamAsync($"v1/jobs/{id}/events")).EnumerateAsync())
        {
            events.Add(JsonNode.Parse(item.Data)!);
            if (events[^1].Text("stage") == "encoding")
                Site.FFmpeg.Release();
        }

        var job = events[^1];
        Assert.Equal($"/v1/jobs/{id}", accepted.Headers.Location?.OriginalString);
        Assert.Equal(events.Select(each => (double)each["progress"]!).Order(), events.Select(each => (double)each["progress"]!));
        Assert.Contains(events, each => each.Text("status") == "processing" && (double)each["progress"]! is > 0 and < 1);
        Assert.Equal(
            ("succeeded", "1", "wave", "<é>"),
            (job.Text("status"), job.Text("progress"), job.Text("options", "action"), job.Text("metadata", "a")));
        Assert.True((double)job["timings"]!["rendering"]! > 0);

        var video = await api.VideoAsync(id);
        var link = job["outputs"]![0]!.Text("url");
        using var part = await api.Http.SendAsync(
            new(HttpMethod.Get, $"v1/jobs/{id}/outputs/video.mp4") { Headers = { Range = new(10, 19) } });
        using var head = await api.Http.SendAsync(new(HttpMethod.Head, $"v1/jobs/{id}/video"));
        Assert.Equal(6, (await api.FramesAsync(id)).Length);
        Assert.Equal(
            (HttpStatusCode.PartialContent, "video/mp4"), (part.StatusCode, part.Content.Headers.ContentType?.MediaType));
        Assert.Equal(video[10..20], await part.Content.ReadAsByteArrayAsync());
        Assert.Equal((video.Length, $"{video.Length}"), (head.Content.Headers.ContentLength, job["outputs"]![0]!.Text("bytes")));
        Assert.Equal(video, await Site.Api.Http.GetByteArrayAsync(link));
        await Api.RefusedAsync(Site.Api.Http.GetAsync(link.Replace("expires=1", "expires=2")), 403, "forbidden");
        await Api.RefusedAsync(api.Http.GetAsync($"v1/jobs/{id}/outputs/photo"), 404, "not_found");
        await Api.RefusedAsync(api.ActAsync(id, "cancel"), 409, "wrong_status");
        await Api.RefusedAsync(api.ActAsync(id, "retry"), 409, "wrong_status");
    }

    [Fact]
    public async Task Cancel_stops_running_work_and_retry_keeps_the_finished_stages()
    {
        using var api = await server.NewUserAsync();
        Site.FFmpeg.Hold();
        var id = await api.SubmitAsync(RiggedFFmpeg.HeldSize);
        var encoder = await Site.FFmpeg.HoldsAsync();
        var motion = await Site.Store.ListAsync($"jobs/{id}/motion/", default);

        Assert.Equal("canceled", (await Api.ReadAsync(await api.ActAsync(id, "cancel"), HttpStatusCode.OK)).Text("status"));
        await Patience.UntilAsync(() => !Directory.Exists($"/proc/{encoder}"));
        await server.Process.SaysAsync("encoding dropped", id);
        Assert.Equal([id], await api.ListAsync("status=canceled"));
        Assert.Empty(await Site.KeysAsync($"jobs/{id}/work/segments/"));

        Site.FFmpeg.Release();
        Assert.Equal("1", (await Api.ReadAsync(await api.ActAsync(id, "retry"), HttpStatusCode.Accepted)).Text("attempt"));
        Assert.Equal(6, (await api.FramesAsync(id)).Length);
        Assert.Equal(Assert.Single(motion), Assert.Single(await Site.Store.ListAsync($"jobs/{id}/motion/", default)));
        Assert.Empty(await api.ListAsync("status=canceled"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Delete_leaves_nothing_of_a_job_not_even_its_cached_avatar(bool isRunning)
    {
        using var api = await server.NewUserAsync();
        if (isRunning)
            Site.FFmpeg.Hold();
        var id = await api.SubmitAsync(Api.Form(Api.Photo, RiggedFFmpeg.HeldSize), "order-1");
        await (isRunning ? Site.FFmpeg.HoldsAsync() : (Task)api.EndsAsync(id));
        var owner = server.Process.Entries.First(
            entry => entry.Text("State", "Job") == id && entry["State"]!["Owner"] is not null).Text("State", "Owner");

        Assert.Equal(HttpStatusCode.NoContent, (await api.Http.DeleteAsync($"v1/jobs/{id}")).StatusCode);

        await Api.RefusedAsync(api.Http.GetAsync($"v1/jobs/{id}"), 404, "not_found");
        await server.Process.SaysAsync(isRunning ? "encoding handled" : "gateway handled", id);
        foreach (var prefix in (string[])["jobs/", "avatars/", "lists/", "active/", "ended/", "idempotency/", "deleted/"])
        {
            await Eventually.UntilAsync(
                async () => !(await Site.KeysAsync(prefix)).Any(key => key.Contains(id) || key.Contains(owner)), prefix);
        }
    }

    [Fact]
    public async Task A_range_of_a_long_video_is_served_from_its_offset()
    {
        using var api = await server.NewUserAsync();
        var id = JobId.From(await api.SubmitAsync())!.Value;
        await server.Process.SaysAsync("gateway handled", $"{id}");
        var video = new byte[20 << 20];
        new Random(1).NextBytes(video);
        var outcome = await Site.Store.ReadAsync(Artifacts.Outcome(id, 0), default);
        await Site.Store.DeleteAsync(Artifacts.Video(id, 0).Key, default);
        await Site.Store.CreateAsync(Artifacts.Video(id, 0).Key, video, default);
        await Site.Store.ReplaceAsync(
            Artifacts.Outcome(id, 0), outcome with { Outputs = [outcome.Outputs[0] with { Bytes = video.Length }] }, default);

        using var end = await api.Http.SendAsync(
            new(HttpMethod.Get, $"v1/jobs/{id}/video") { Headers = { Range = new(null, 100) } });

        Assert.Equal(video[^100..], await end.Content.ReadAsByteArrayAsync());
    }

    [Fact]
    public async Task A_damaged_video_is_never_served_but_made_again()
    {
        using var api = await server.NewUserAsync();
        var id = await api.SubmitAsync();
        var expected = await api.FramesAsync(id);
        await server.Process.SaysAsync("gateway handled", id);
        var file = Path.Combine(Site.Data, $"jobs/{id}/outputs/video.mp4");
        File.WriteAllBytes(file, Tampering.FlipLastBit(File.ReadAllBytes(file)));

        await Api.RefusedAsync(api.Http.GetAsync($"v1/jobs/{id}/video"), 503, "unavailable");

        Assert.Equal(expected, await api.FramesAsync(id));
    }

    [Fact]
    public async Task A_key_has_a_cap_on_its_unfinished_jobs_and_pages_through_only_its_own()
    {
        using Api api = await server.NewUserAsync(), other = await server.NewUserAsync();
        Site.FFmpeg.Hold();
        var answers = await Task.WhenAll(Enumerable.Range(0, KeyedServer.MostWaitingJobs + 2)
            .Select(index => api.PostAsync(Api.Form(Api.Photo, RiggedFFmpeg.HeldSize), $"order-{index}")));
        var ids = await api.ListAsync();

        var refusals = answers.Where(answer => !answer.IsSuccessStatusCode).ToList();
        Assert.Equal((KeyedServer.MostWaitingJobs, 2), (ids.Length, refusals.Count));
        await Api.RefusedAsync(Task.FromResult(refusals[0]), 429, "too_many_jobs");
        Assert.NotNull(refusals[1].Headers.RetryAfter?.Delta);
        var replayed = Array.FindIndex(answers, answer => answer.IsSuccessStatusCode);
        Assert.Contains(await api.SubmitAsync(Api.Form(Api.Photo, RiggedFFmpeg.HeldSize), $"order-{replayed}"), ids);
        var others = await other.SubmitAsync(Api.Form(Api.Photo, RiggedFFmpeg.HeldSize), $"order-{replayed}");
        await other.ActAsync(others, "cancel");

        Assert.Equal([others], await other.ListAsync());
        foreach (var route in (string[])["", "/events", "/video", "/outputs/video.mp4"])
            await Api.RefusedAsync(other.Http.GetAsync($"v1/jobs/{ids[0]}{route}"), 404, "not_found");
        await Api.RefusedAsync(other.ActAsync(ids[0], "cancel"), 404, "not_found");
        await Api.RefusedAsync(other.ActAsync(ids[0], "retry"), 404, "not_found");
        await Api.RefusedAsync(other.Http.DeleteAsync($"v1/jobs/{ids[0]}"), 404, "not_found");

        await api.ActAsync(ids[1], "cancel");
        var page = await api.GetAsync("v1/jobs?limit=2");
        var last = await api.GetAsync($"v1/jobs?limit=2&cursor={page.Text("nextCursor")}");
        Assert.Equal(
            ids.OrderDescending(), page["jobs"]!.AsArray().Concat(last["jobs"]!.AsArray()).Select(job => job!.Text("id")));
        Assert.Null(last["nextCursor"]);
        await Eventually.UntilAsync(async () => (await api.ListAsync("status=processing")).SequenceEqual([ids[0], ids[2]]));
        foreach (var id in (string[])[await api.SubmitAsync(RiggedFFmpeg.HeldSize), ids[0], ids[2]])
            await Api.ReadAsync(await api.ActAsync(id, "cancel"), HttpStatusCode.OK);
    }
}
