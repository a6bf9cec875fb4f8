using System.Net;
using Reenact.Contracts;

namespace Reenact.Service.Tests;

/// <summary>Several keys on one installation.</summary>
[Collection(nameof(Cluster))]
public class SharingTests(Cluster cluster)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_keys_job_passes_another_keys_backlog_whose_jobs_show_their_places(bool onBroker)
    {
        await using var site = await (onBroker ? new Site(cluster) : new Site()).PrepareAsync();
        var users = await site.WithKeysAsync("busy", "brief");
        site.Settings["REENACT_STALL_SECONDS"] = "8";
        await Task.WhenAll(
            [site.Serve().ReadyAsync(), .. onBroker ? [site.Work([.. StageNames.InOrder]).ReadyAsync()] : Array.Empty<Task>()]);
        site.FFmpeg.Hold();
        List<string> backlog = [];
        while (backlog.Count < 6)
            backlog.Add(await users[0].SubmitAsync(RiggedFFmpeg.HeldSize));
        await site.FFmpeg.HoldsAsync();

        // The first key's jobs fill every place that they may have at the encoder, and never end.
        Assert.Equal(6, (await users[1].FramesAsync(await users[1].SubmitAsync())).Length);

        var waiting = await Task.WhenAll(backlog.Select(users[0].JobAsync));
        Assert.Equal([1, 2, 3, 4, 5, 6], waiting.Select(job => (int)job["place"]!));
        Assert.InRange((double)waiting[^1]["secondsLeft"]!, (double)waiting[0]["secondsLeft"]!, double.MaxValue);
        await Eventually.UntilAsync(async () => await site.Api.MetricAsync("reenact_queue_depth", "encoding") >= 3);
        site.FFmpeg.Release();
        foreach (var id in backlog)
            Assert.Null((await users[0].EndsAsync(id))["place"]);
        await Eventually.UntilAsync(async () => await site.Api.MetricAsync("reenact_queue_depth") == 0);
        Assert.Equal(0, await site.Api.MetricAsync("reenact_sweeper_restarts_total"));
    }

    [Fact]
    public async Task An_operators_limits_hold_each_job_and_each_key_and_the_log_has_a_line_for_each_event()
    {
        await using var site = new Site();
        var users = await site.WithKeysAsync("one", "two");
        (site.Settings["REENACT_MAX_JOB_MEGAPIXELS"], site.Settings["REENACT_MAX_KEY_MEGABYTES"]) = ("1", "15");
        site.Settings.Remove("REENACT_LOG");
        var (server, api) = (await site.Serve().ReadyAsync(), users[0]);

        Assert.Contains(
            "allows 1;", await Api.RefusedAsync(api.PostAsync(Api.Form(Api.Photo, "seconds=30")), 400, "job_too_large"));
        var first = await api.SubmitAsync(Api.Form(Api.Photo, "seconds=2.5"), "order");
        await Api.RefusedAsync(api.PostAsync(Api.Form(Api.Photo)), 403, "quota_exceeded");
        await api.EndsAsync(first);
        await Api.RefusedAsync(api.PostAsync(Api.Form(Api.Photo)), 403, "quota_exceeded");
        Assert.Equal(first, await api.SubmitAsync(Api.Form(Api.Photo, "seconds=2.5"), "order"));
        var empty = await users[1].SubmitAsync(Api.Form(await Photos.EmptyAsync()));
        await users[1].EndsAsync(empty, "failed");
        Assert.Equal(HttpStatusCode.NoContent, (await api.Http.DeleteAsync($"v1/jobs/{first}")).StatusCode);
        site.FFmpeg.Hold();
        var canceled = await api.SubmitAsync(RiggedFFmpeg.HeldSize);
        await api.ActAsync(canceled, "cancel");
        using var stranger = new Api(api.Url, "secret-slip");
        await Api.RefusedAsync(stranger.Http.GetAsync("v1/jobs"), 401, "unauthorized");

        await server.SaysAsync("Refused a wrong or missing key");
        Assert.Equal((3, 2, 2), (server.Count(first), server.Count(empty), server.Count(canceled)));
        Assert.Equal(
            (1, 1, 1, 1),
            (server.Count(first, "succeeded"), server.Count(first, "Deleted"), server.Count(empty, "no_person"),
                server.Count(canceled, "canceled")));
        Assert.Equal((0, 0), (server.Count("secret-slip"), server.Count("Exception")));
    }
}
