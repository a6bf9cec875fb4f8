using System.Net;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Reenact.Hosting;

namespace Reenact.Service.Tests;

/// <summary><c>reenact serve</c> on its own, without keys, through crashes and a full disk.</summary>
public sealed class EmbeddedServerTests : IAsyncLifetime
{
    private Site _site = null!;

    private Api Api => _site.Api;

    public async Task InitializeAsync() => _site = await new Site().PrepareAsync();

    public async Task DisposeAsync() => await _site.DisposeAsync();

    [Fact]
    public async Task Accepted_jobs_and_an_undelivered_webhook_survive_kill_9()
    {
        await using var receiver = await Receiver.StartAsync();
        receiver.Answer = response => (response.StatusCode, response.Headers.Location) = (307, "/elsewhere");
        _site.Settings["REENACT_WEBHOOK_ALLOW"] = "127.0.0.0/8";
        var server = await _site.Serve().ReadyAsync();
        var secret = Convert.FromBase64String((await Api.GetAsync("v1/webhook-secret")).Text("secret")["whsec_".Length..]);
        var finished = await Api.SubmitAsync(RiggedFFmpeg.HeldSize, $"webhook={receiver.Url}/hook", "metadata=order 7");
        var expected = await Api.FramesAsync(finished);
        await Patience.UntilAsync(() => !receiver.Received.IsEmpty);
        _site.FFmpeg.Hold();
        var running = await Api.SubmitAsync(RiggedFFmpeg.HeldSize);
        await _site.FFmpeg.HoldsAsync();

        var justAccepted = await Api.SubmitAsync(RiggedFFmpeg.HeldSize);
        await server.KillAsync();
        _site.FFmpeg.Release();
        receiver.Answer = _ => { };
        await server.RestartAsync();
        await server.ReadyAsync();

        Assert.Equal(expected, await Api.FramesAsync(running));
        Assert.Equal(expected, await Api.FramesAsync(justAccepted));
        await Patience.UntilAsync(() => receiver.Received.Any(message => message.Status == 200));
        await Eventually.UntilAsync(async () => (await _site.KeysAsync("webhooks/")).Length == 0);
        Assert.Single(receiver.Received, message => message.Status == 200);
        Assert.Single(receiver.Received.DistinctBy(message => message.Headers["webhook-id"]));
        Assert.All(receiver.Received, message =>
        {
            var signed = System.Text.Encoding.UTF8.GetBytes(
                $"{message.Headers["webhook-id"]}.{message.Headers["webhook-timestamp"]}.");
            var signature = Convert.ToBase64String(HMACSHA256.HashData(secret, (byte[])[.. signed, .. message.Body]));
            Assert.Equal(("/hook", $"v1,{signature}"), (message.Path, message.Headers["webhook-signature"]));
        });
        var body = JsonNode.Parse(receiver.Received.Last().Body)!;
        Assert.Equal(
            ("job.succeeded", finished, "order 7"), (body.Text("type"), body.Text("data", "id"), body.Text("data", "metadata")));
        Assert.Equal(await Api.VideoAsync(finished), await Api.Http.GetByteArrayAsync(body["data"]!["outputs"]![0]!.Text("url")));
        Assert.NotEqual(0, await Api.MetricAsync("reenact_webhook_tries_total", "delivered"));

        await server.SignalAsync("TERM");
        Assert.Equal(0, await server.ExitAsync());
    }

    [MountingFact]
    public async Task A_full_disk_gives_a_clear_error_and_harms_no_finished_job()
    {
        // A small file system over the data folder, which only the server sees.
        var server = await _site.Serve(
            "unshare", "-rm", "sh", "-c", "mount -t tmpfs -o size=256m small \"$REENACT_DATA\" && exec \"$@\"", "sh")
            .ReadyAsync();
        var disk = $"/proc/{server.Id}/root{_site.Data}";
        await KnownAvatar.CacheAsync(new FolderStore(disk));
        string[] finished = [await Api.SubmitAsync(), await Api.SubmitAsync()];
        var expected = await Api.FramesAsync(finished[0]);
        await server.SaysAsync("gateway handled", finished[1]);
        _site.FFmpeg.Hold();
        // Its segment is larger than the few blocks that come free when workers remove their marks.
        var running = await Api.SubmitAsync(RiggedFFmpeg.HeldSize, "action=jumping-jacks", "fps=6", "seconds=4", "camera=orbit");
        await _site.FFmpeg.HoldsAsync();

        await Finished.RunAsync(new("dd", ["if=/dev/zero", $"of={disk}/filler", "bs=1M"]));
        Assert.Contains("disk is full", await Api.RefusedAsync(Api.PostAsync(Api.Form(Api.Photo)), 507, "storage_full"));
        _site.FFmpeg.Release();

        Assert.Equal("storage_full", (await Api.EndsAsync(running, "failed")).Text("error", "code"));
        Assert.Equal(expected, await Api.FramesAsync(finished[0]));
        await Finished.RunAsync(new("dd", ["if=/dev/zero", $"of={disk}/more", "bs=1M"]));
        Assert.Equal(HttpStatusCode.NoContent, (await Api.Http.DeleteAsync($"v1/jobs/{finished[1]}")).StatusCode);
        File.Delete($"{disk}/filler");
        await Api.ReadAsync(await Api.ActAsync(running, "retry"), HttpStatusCode.Accepted);
        Assert.Equal(24, (await Api.FramesAsync(running)).Length);
        Assert.Equal([running, finished[0]], await Api.ListAsync());
    }

    [Fact]
    public async Task Without_keys_it_refuses_other_sites_foreign_names_and_private_webhooks_and_links_and_jobs_expire()
    {
        await using var receiver = await Receiver.StartAsync();
        _site.Settings["REENACT_LINK_SECONDS"] = "1";
        var server = await _site.Serve().ReadyAsync();
        Task<HttpResponseMessage> SendAsync(string header, string value) =>
            Api.Http.SendAsync(new(HttpMethod.Get, "v1/jobs") { Headers = { { header, value } } });

        foreach (var (header, value) in ((string, string)[])
            [("Host", "other.test"), ("Host", "localhost.other.test"), ("Origin", "http://other.test"), ("Origin", "null"),
                ("Origin", receiver.Url), ("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Site", "same-site")])
            await Api.RefusedAsync(SendAsync(header, value), 403, "forbidden");
        foreach (var (header, value) in ((string, string)[])[("Host", "localhost:80"), ("Host", "[::1]"), ("Origin", Api.Url)])
            await Api.ReadAsync(await SendAsync(header, value), HttpStatusCode.OK);
        await Api.RefusedAsync(Api.PostAsync(Api.Form(Api.Photo, $"webhook={receiver.Url}")), 400, "invalid_webhook");

        var id = await Api.SubmitAsync();
        var link = (await Api.EndsAsync(id))["outputs"]![0]!.Text("url");
        await Eventually.UntilAsync(async () => !(await Api.Http.GetAsync(link)).IsSuccessStatusCode);
        await Api.RefusedAsync(Api.Http.GetAsync(link), 403, "link_expired");

        await server.KillAsync();
        (_site.Settings["REENACT_KEEP_SECONDS"], _site.Settings["REENACT_STALL_SECONDS"]) = ("1", "1");
        await (await _site.Serve().ReadyAsync()).SaysAsync("has expired", id);
        await Api.RefusedAsync(Api.Http.GetAsync($"v1/jobs/{id}"), 404, "not_found");
        foreach (var prefix in (string[])["jobs/", "avatars/", "lists/", "ended/"])
            Assert.Empty(await _site.KeysAsync(prefix));
    }
}

/// <summary>Skipped where the system doesn't let this user mount a file system of their own.</summary>
public sealed class MountingFactAttribute : FactAttribute
{
    public MountingFactAttribute()
    {
        using var trial = Finished.Start(new("sh", ["-c", "unshare -rm mount -t tmpfs small /tmp"]));
        trial.WaitForExit();
        Skip = trial.ExitCode == 0 ? null : "Needs user namespaces, to mount a small disk.";
    }
}
