using System.Buffers;
using System.IO.Pipelines;
using System.Net;
using Reenact.Client;

namespace Reenact.Service.Tests;

/// <summary>The Reenact.Client package, against a real server.</summary>
[Collection(nameof(KeyedServer))]
public sealed class ClientTests(KeyedServer server)
{
    private static readonly JobRequest Tiny = new()
    {
        Photo = Upload.FromFile(Checkout.SamplePhoto),
        Action = "wave",
        Seconds = 0.5,
        Fps = 12,
        Size = (48, 80),
    };

    [Fact]
    public async Task A_platform_submits_follows_downloads_and_verifies_the_webhook()
    {
        using var api = await server.NewUserAsync();
        using var client = new ReenactClient(new(api.Url), api.Key);
        await using var receiver = await Receiver.StartAsync();
        using var folder = new TestFolder();

        var submitted = await client.SubmitAsync(
            Tiny with { Formats = ["mp4", "bvh"], Webhook = new(receiver.Url), Metadata = """{"order": "é1"}""" });
        var seen = await client.FollowAsync(submitted.Id).ToListAsync();
        await client.DownloadAsync(submitted.Id, seen[^1].Outputs[0].Name, folder.PathOf("wave.mp4"));

        Assert.Equal((JobStatus.Queued, JobStatus.Succeeded), (submitted.Status, seen[^1].Status));
        Assert.Equal(["mp4", "bvh"], seen[^1].Outputs.Select(output => output.Format));
        Assert.Equal(6, (await Api.FramesOfAsync(folder.PathOf("wave.mp4"))).Length);

        await Patience.UntilAsync(() => !receiver.Received.IsEmpty);
        var (secret, (_, headers, body, _)) = (await client.GetWebhookSecretAsync(), receiver.Received.First());
        var message = Webhooks.Verify(secret, headers.GetValueOrDefault, body);
        Assert.Equal(("job.succeeded", submitted.Id), (message.Type, message.Job.Id));
        Assert.Equal("é1", message.Job.Metadata?.GetProperty("order").GetString());
        Func<WebhookEvent>[] forgeries =
        [
            () => Webhooks.Verify(secret, headers.GetValueOrDefault, [.. body, (byte)' ']),
            () => Webhooks.Verify("whsec_c2VjcmV0", headers.GetValueOrDefault, body),
            () => Webhooks.Verify(secret, name => name == "webhook-id" ? "msg_other" : headers[name], body),
            () => Webhooks.Verify(secret, _ => null, body),
            () => Webhooks.Verify(secret, headers.GetValueOrDefault, body, new AnHourOn()),
        ];
        Assert.All(forgeries, verify => Assert.Equal("invalid_signature", Assert.Throws<ReenactException>(verify).Code));
        Assert.Throws<ArgumentOutOfRangeException>(() => Webhooks.Verify("", headers.GetValueOrDefault, body));

        var remade = await client.RemakeAsync(submitted.Id, new());
        await client.DeleteAsync(submitted.Id);
        Assert.Equal([remade.Id], await client.ListAsync().Select(job => job.Id).ToListAsync());
    }

    [Fact]
    public async Task Answers_that_break_off_still_give_one_job_and_its_exact_file()
    {
        using var api = await server.NewUserAsync();
        using var network = new BreakingNetwork();
        using var client = new ReenactClient(new(api.Url), api.Key, network);
        var file = new Pipe(new(pauseWriterThreshold: 0));

        var job = await client.SubmitAsync(Tiny with { Photo = Upload.FromStream("a.jpg", new MemoryStream(Api.Photo)) });
        await client.WaitAsync(job.Id);
        await client.DownloadAsync(job.Id, "video.mp4", file.Writer.AsStream());

        Assert.Equal(["actions", "jobs", "events", "video.mp4"], network.Broken);
        Assert.Equal([job.Id], await api.ListAsync());
        Assert.Equal(await api.VideoAsync(job.Id), (await file.Reader.ReadAsync()).Buffer.ToArray());
    }

    [Fact]
    public async Task A_refusal_has_its_code_and_sentence_and_a_failed_download_harms_no_file()
    {
        using var api = await server.NewUserAsync();
        using var client = new ReenactClient(new(api.Url), api.Key);
        using var keyless = new ReenactClient(new(api.Url));
        await using var otherSite = await Receiver.StartAsync();
        using var misdirected = new ReenactClient(new(otherSite.Url));
        using var folder = new TestFolder();
        await File.WriteAllTextAsync(folder.PathOf("kept.mp4"), "earlier");

        var unknown = await Assert.ThrowsAsync<ReenactException>(() => client.SubmitAsync(Tiny with { Action = "wavy" }));
        var refused = await Assert.ThrowsAsync<ReenactException>(() => keyless.GetActionsAsync());
        var foreign = await Assert.ThrowsAsync<ReenactException>(() => misdirected.WaitAsync("a"));
        var missing = await Assert.ThrowsAsync<ReenactException>(() => client.DownloadAsync("a", "b", folder.PathOf("kept.mp4")));

        Assert.Equal(
            ["unknown_action", "unauthorized", "unavailable", "not_found"],
            [unknown.Code, refused.Code, foreign.Code, missing.Code]);
        Assert.Contains("the nearest is \"wave\"", unknown.Message);
        Assert.Equal(HttpStatusCode.Unauthorized, refused.Status);
        Assert.Equal("earlier", await File.ReadAllTextAsync(folder.PathOf(Assert.Single(folder.Files()))));
    }

    [Fact]
    public void The_client_depends_on_nothing_but_the_framework() => Assert.All(
        typeof(ReenactClient).Assembly.GetReferencedAssemblies(), name => Assert.StartsWith("System.", name.Name));

    [LongFact]
    public async Task The_manuals_program_runs_from_the_packed_package()
    {
        using var api = await server.NewUserAsync();
        using var folder = new TestFolder();
        var manual = await File.ReadAllTextAsync(Path.Combine(Checkout.Root, "docs/guides/client.md"));
        await File.WriteAllTextAsync(folder.PathOf("Example.cs"), manual.Split("```csharp")[1].Split("```")[0]);
        File.Copy(Checkout.SamplePhoto, folder.PathOf("photo.jpg"));

        await Finished.ToolAsync("bash", "-ec", """
            dotnet pack "$1/client" --output "$2/packages" --artifacts-path "$2/build" --disable-build-servers >&2
            cd "$2" && export NUGET_PACKAGES=$2/cache REENACT_URL=$3 REENACT_API_KEY=$4
            dotnet new console --no-restore --no-update-check --output platform >&2 && mv Example.cs platform/Program.cs
            dotnet add platform package Reenact.Client --source "$2/packages" >&2
            dotnet run --project platform --no-restore --disable-build-servers >&2
            """, "bash", Checkout.Root, folder.Root, api.Url, api.Key!);

        Assert.Equal(60, (await Api.FramesOfAsync(folder.PathOf("video.mp4"))).Length);
    }

    private sealed class AnHourOn : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UtcNow.AddHours(1);
    }

    /// <summary>Lets every request through, and cuts off each route's first answer after a hundred bytes.</summary>
    private sealed class BreakingNetwork() : DelegatingHandler(new SocketsHttpHandler { UseProxy = false })
    {
        public List<string> Broken { get; } = [];

        protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancel)
        {
            var response = await base.SendAsync(request, cancel);
            if (Broken.Contains(request.RequestUri!.Segments[^1]))
                return response;
            Broken.Add(request.RequestUri.Segments[^1]);
            using var whole = response.Content;
            var start = new byte[100];
            await (await whole.ReadAsStreamAsync(cancel)).ReadExactlyAsync(start, cancel);
            response.Content = new StreamContent(new BrokenOff(start)) { Headers = { ContentType = whole.Headers.ContentType } };
            return response;
        }
    }

    private sealed class BrokenOff(byte[] start) : MemoryStream(start)
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancel = default) =>
            Position < Length ? base.ReadAsync(buffer, cancel) : throw new HttpIOException(HttpRequestError.ResponseEnded);
    }
}
