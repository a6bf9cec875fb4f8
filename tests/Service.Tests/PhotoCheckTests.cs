using System.Net;
using System.Text.Json.Nodes;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;

namespace Reenact.Service.Tests;

[Collection(nameof(KeyedServer))]
public sealed class PhotoCheckTests(KeyedServer server)
{
    private Site Site => server.Site;

    [Fact]
    public async Task A_check_finds_the_person_keeps_no_photo_and_leaves_the_avatar_that_the_next_job_uses()
    {
        using var api = await server.NewUserAsync();
        using var other = await server.NewUserAsync();
        var avatars = await Site.KeysAsync(Artifacts.CachedAvatars);

        var photo = await Photos.SidewaysAsync();
        var findings = await Api.ReadAsync(await CheckAsync(api, photo), HttpStatusCode.OK);
        var id = findings.Text("id");

        AssertShowsTheSample(findings);
        Assert.Contains("turned upright", findings["people"]![0]!.Text("warnings"));
        await server.Process.SaysAsync("handled PhotoOffered", id);
        var avatar = Assert.Single((await Site.KeysAsync(Artifacts.CachedAvatars)).Except(avatars));
        Assert.Equal(
            [$"jobs/{id}/inputs/job.json"],
            (await Site.KeysAsync($"jobs/{id}/")).Except(await Site.KeysAsync($"jobs/{id}/owned/")));
        Assert.Contains($"jobs/{id}/owned/{avatar}", await Site.KeysAsync($"jobs/{id}/"));
        Assert.Empty(await api.ListAsync());
        await Api.RefusedAsync(api.Http.GetAsync($"v1/jobs/{id}"), 404, "not_found");

        var job = await api.SubmitAsync(Api.Form(photo, "formats=bvh"));
        await api.EndsAsync(job);
        Assert.Equal([$"jobs/{job}/owned/{avatar}"], await Site.KeysAsync($"jobs/{job}/owned/"));

        await Api.RefusedAsync(other.Http.DeleteAsync($"v1/photo-checks/{id}"), 404, "not_found");
        await Api.RefusedAsync(api.Http.DeleteAsync($"v1/photo-checks/{job}"), 404, "not_found");
        Assert.Equal(HttpStatusCode.NoContent, (await api.Http.DeleteAsync($"v1/photo-checks/{id}")).StatusCode);
        Assert.Empty(await Site.KeysAsync($"jobs/{id}/"));
        Assert.DoesNotContain(avatar, await Site.KeysAsync(Artifacts.CachedAvatars));
    }

    [Fact]
    public async Task Deleting_a_job_removes_its_photos_checks_and_avatars_but_no_other_job_and_nothing_of_another_keys()
    {
        using var api = await server.NewUserAsync();
        using var other = await server.NewUserAsync();
        async Task<string[]> TracesAsync(string word) => Array.FindAll(
            [.. await Site.KeysAsync("jobs/"), .. await Site.KeysAsync("checks/"), .. await Site.KeysAsync("ended/"),
                .. await Site.KeysAsync("avatars/")],
            key => key.Contains(word, StringComparison.Ordinal));
        var (check, others) = (
            (await Api.ReadAsync(await CheckAsync(api, Api.Photo), HttpStatusCode.OK)).Text("id"),
            (await Api.ReadAsync(await CheckAsync(other, Api.Photo), HttpStatusCode.OK)).Text("id"));
        // With a correction, the job's avatar is not the one that the check left.
        var (job, kept) = (await api.SubmitAsync("formats=bvh", "hair=short"), await api.SubmitAsync());
        await Task.WhenAll(api.EndsAsync(job), api.EndsAsync(kept));
        var owner = (await Site.Store.ReadAsync(Artifacts.Job(JobId.From(job)!.Value), default)).Owner;
        Assert.Equal(2, (await Site.KeysAsync($"avatars/{owner}/")).Length);

        Assert.Equal(HttpStatusCode.NoContent, (await api.Http.DeleteAsync($"v1/jobs/{job}")).StatusCode);

        Assert.Empty(await TracesAsync(check));
        Assert.Empty(await Site.KeysAsync($"avatars/{owner}/"));
        Assert.NotEmpty(await TracesAsync(others));
        Assert.Equal(6, (await api.FramesAsync(kept)).Length);
    }

    [Fact]
    public async Task A_cut_off_photo_and_a_jobs_field_are_refused_and_leave_nothing()
    {
        using var api = await server.NewUserAsync();
        async Task<string[]> PhotosAsync() =>
            Array.FindAll(await Site.KeysAsync("jobs/"), key => key.Contains("/inputs/", StringComparison.Ordinal));
        var before = await PhotosAsync();

        Assert.Contains("cut off", await Api.RefusedAsync(CheckAsync(api, Api.Photo[..20_000]), 400, "invalid_image"));
        await Api.RefusedAsync(api.Http.PostAsync("v1/photo-checks", Api.Form(Api.Photo)), 400, "invalid_option");

        Assert.Equal(before, await PhotosAsync());
    }

    internal static Task<HttpResponseMessage> CheckAsync(Api api, byte[] photo) => api.Http.PostAsync(
        "v1/photo-checks", new MultipartFormDataContent { { new ByteArrayContent(photo), "image", "photo.jpg" } });

    /// <summary>One upright person who fills most of the height, in the middle.</summary>
    internal static void AssertShowsTheSample(JsonNode findings)
    {
        var person = Assert.Single(findings["people"]!.AsArray())!;
        double Box(string side) => (double)person["box"]![side]!;
        Assert.Equal((null, null), (findings["error"], findings["person"]));
        Assert.True((int)findings["height"]! > (int)findings["width"]!);
        Assert.InRange(Box("x") + Box("width") / 2, 0.45, 0.55);
        Assert.InRange(Box("height"), 0.8, 1);
        Assert.InRange((double)person["landmarks"]![0]![1]!, Box("y"), 0.2);
        Assert.StartsWith("data:image/jpeg;base64,", findings.Text("preview"));
    }
}

[Collection(nameof(Cluster))]
public sealed class DistributedPhotoCheckTests(Cluster cluster)
{
    [Fact]
    public async Task A_worker_answers_a_check_through_the_broker_and_the_sweeper_deletes_it_after_an_hour()
    {
        await using var site = await new Site(cluster).PrepareAsync();
        site.Settings["REENACT_STALL_SECONDS"] = "2";
        await Task.WhenAll(site.Work("reconstruction").ReadyAsync(), site.Serve().ReadyAsync());

        var findings = await Api.ReadAsync(await PhotoCheckTests.CheckAsync(site.Api, Api.Photo), HttpStatusCode.OK);

        PhotoCheckTests.AssertShowsTheSample(findings);
        var (at, owner, id) = JobIndex.ReadEnded(Assert.Single(await site.Store.ListAsync(JobIndex.Endings, default)));
        var record = await site.Store.ReadAsync(Artifacts.Job(id), default);
        var keepTime = Settings.From(_ => null).Gateway.KeepTime;
        Assert.Equal(record.SubmittedAt.AddHours(1), at + keepTime, TimeSpan.FromSeconds(1));

        await site.Store.CreateAsync(JobIndex.Ended(at.AddHours(-1), owner, id), [], default);
        await Eventually.UntilAsync(async () => (await site.KeysAsync("jobs/")).Length == 0);
    }
}
