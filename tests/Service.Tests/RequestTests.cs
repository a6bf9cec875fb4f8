using System.Text.RegularExpressions;
using Reenact.Contracts;

namespace Reenact.Service.Tests;

/// <summary>What the API takes, what it refuses, and how it describes itself.</summary>
[Collection(nameof(KeyedServer))]
public sealed partial class RequestTests(KeyedServer server)
{
    private Site Site => server.Site;

    [Fact]
    public async Task Every_described_route_but_the_probes_needs_a_key_and_every_option_of_make_is_a_field()
    {
        var description = await Site.Api.GetAsync("openapi/v1.json");
        var routes = description["paths"]!.AsObject().Where(path => path.Key.StartsWith("/v1/", StringComparison.Ordinal))
            .SelectMany(path => path.Value!.AsObject().Select(method => (method.Key, path.Key.Replace("{id}", $"{JobId.New()}"))))
            .ToList();
        using var stranger = new Api(Site.Api.Url, "key-");

        Assert.Equal(18, routes.Count);
        foreach (var (method, path) in routes)
        {
            await Api.RefusedAsync(Site.Api.Http.SendAsync(new(new(method.ToUpperInvariant()), path)), 401, "unauthorized");
            await Api.RefusedAsync(stranger.Http.SendAsync(new(new(method.ToUpperInvariant()), path)), 401, "unauthorized");
        }

        var form = description["paths"]!["/v1/jobs"]!["post"]!["requestBody"]!["content"]!["multipart/form-data"]!;
        var options = Option().Matches((await Site.RunAsync("make", "--help")).Output).Select(match => match.Groups[1].Value);
        Assert.Equal(
            options.Except(["output", "json", "server", "help"]).Concat(["image", "avatar", "webhook", "metadata"]).Order(),
            form["schema"]!["properties"]!.AsObject().Select(field => field.Key).Order());
    }

    [Fact]
    public async Task The_reference_page_may_load_only_from_this_server()
    {
        using var page = await Site.Api.Http.GetAsync("reference");
        var html = await page.Content.ReadAsStringAsync();

        Assert.StartsWith("default-src 'self' data: blob:;", page.Headers.GetValues("Content-Security-Policy").Single());
        Assert.DoesNotContain("//", html);
        Assert.NotEmpty(Source().Matches(html));
        foreach (var source in Source().Matches(html).Select(match => match.Groups[1].Value))
            Assert.NotEmpty(await Site.Api.Http.GetByteArrayAsync(new Uri(page.RequestMessage!.RequestUri!, source)));
    }

    [Fact]
    public async Task A_bad_request_is_refused_with_its_cause_and_leaves_no_job()
    {
        using var api = await server.NewUserAsync();
        var twice = Api.Form(Api.Photo);
        twice.Add(new StringContent("walk"), "action");
        var noVideo = Api.Form(Api.Photo, "action=");
        noVideo.Add(new ByteArrayContent([1, 2, 3]), "motion", "dance.mp4");
        var whole = Api.Form(Api.Photo);
        var cut = new ByteArrayContent((await whole.ReadAsByteArrayAsync())[..5000]);
        cut.Headers.ContentType = whole.Headers.ContentType;
        (HttpContent Body, int Status, string Code, string Cause)[] cases =
        [
            (Api.Form(Api.Photo, "action=wav"), 400, "unknown_action", "\"wave\""),
            (Api.Form(Api.Photo, "seconds=601"), 400, "invalid_option", "600"),
            (Api.Form(Api.Photo, "size=3842x100"), 400, "invalid_option", "3840"),
            (Api.Form(Api.Photo, "secs=3"), 400, "invalid_option", "\"secs\""),
            (Api.Form(Api.Photo, $"background={Checkout.SamplePhoto}"), 400, "invalid_option", "background"),
            (Api.Form(Api.Photo, $"metadata={new string('a', 4097)}"), 400, "invalid_option", "4096"),
            (Api.Form(Api.Photo, "webhook=not a URL"), 400, "invalid_webhook", "http"),
            (twice, 400, "invalid_option", "twice"),
            (noVideo, 400, "invalid_motion", "dance.mp4"),
            (Api.Form([1, 2, 3]), 400, "invalid_image", "figure.jpg"),
            (Api.Form(new byte[Limits.PhotoBytes + 1]), 413, "image_too_large", "50 MB"),
            (new MultipartFormDataContent { { new StringContent("wave"), "action" } }, 400, "invalid_image", "image"),
            (new StringContent("{}"), 415, "invalid_request", "multipart"),
            (cut, 400, "invalid_request", "cut off"),
        ];

        foreach (var (body, status, code, cause) in cases)
            Assert.Contains(cause, await Api.RefusedAsync(api.PostAsync(body), status, code));
        foreach (var query in (string[])["status=done", "limit=0", "limit=x", "cursor=.."])
            await Api.RefusedAsync(api.Http.GetAsync($"v1/jobs?{query}"), 400, "invalid_request");
        await Api.RefusedAsync(api.Http.GetAsync("v1/jobs/nonsense"), 404, "not_found");
        await Api.RefusedAsync(api.Http.GetAsync("v1/nonsense"), 404, "not_found");
        Assert.Empty(await api.ListAsync());
    }

    [Fact]
    public async Task Make_with_a_server_sends_text_and_files_and_gives_the_frames_and_errors_of_a_local_make()
    {
        using var api = await server.NewUserAsync();
        var backdrop = Site.PathOf("back \"drop\" é.jpg");
        File.Copy(Checkout.SamplePhoto, backdrop);
        string[] make =
            ["make", Checkout.SamplePhoto, "--size", "48x80", "--seconds", "0.2", "--background", backdrop, "--action"];
        Site.Settings.Remove("REENACT_API_KEY");
        var keyless = await Site.RunAsync([.. make, "wave", "--server", api.Url, "-o", Site.PathOf("none.mp4")]);
        Site.Settings["REENACT_API_KEY"] = api.Key!;

        var runs = await Task.WhenAll(
            Site.RunAsync([.. make, "wave", "--server", api.Url, "--json", "-o", Site.PathOf("remote.mp4")]),
            Site.RunAsync([.. make, "wave", "-o", Site.PathOf("local.mp4")]),
            Site.RunAsync([.. make, "fly", "--server", api.Url, "-o", Site.PathOf("none.mp4")]));

        Assert.Equal([0, 0, 2, 2], runs.Append(keyless).Select(run => run.ExitCode));
        Assert.Equal(await Api.FramesOfAsync(Site.PathOf("local.mp4")), await Api.FramesOfAsync(Site.PathOf("remote.mp4")));
        var printed = System.Text.Json.Nodes.JsonNode.Parse(runs[0].Output)!;
        Assert.Equal((Assert.Single(await api.ListAsync()), "file"), (printed.Text("id"), printed.Text("options", "background")));
        Assert.Contains("no action \"fly\"", runs[2].Errors);
        Assert.Contains("REENACT_API_KEY", keyless.Errors);
        Assert.False(File.Exists(Site.PathOf("none.mp4")));
    }

    [Fact]
    public async Task The_examples_in_the_guide_run()
    {
        using var api = await server.NewUserAsync();
        await using var receiver = await Receiver.StartAsync();
        var folder = Directory.CreateDirectory(Site.PathOf("guide")).FullName;
        File.Copy(Checkout.SamplePhoto, Path.Combine(folder, "photo.jpg"));
        var examples = Example().Matches(File.ReadAllText(Path.Combine(Checkout.Root, "docs/guides/api.md")))
            .Select(match => match.Groups[1].Value);

        var run = await Finished.RunAsync(new("bash", ["-euxo", "pipefail", "-c", string.Concat(examples)])
        {
            WorkingDirectory = folder,
            Environment = { ["URL"] = api.Url, ["KEY"] = api.Key, ["HOOK"] = receiver.Url, ["no_proxy"] = "*" },
        });

        Assert.True(run.ExitCode == 0, run.Errors);
        Assert.Equal(24, (await Api.FramesOfAsync(Path.Combine(folder, "wave.mp4"))).Length);
        Assert.Equal(File.ReadAllBytes(Path.Combine(folder, "wave.mp4")), File.ReadAllBytes(Path.Combine(folder, "shared.mp4")));
        Assert.Contains("whsec_", run.Output);
    }

    [GeneratedRegex(@"^  (?:-\S+, )*--([a-z-]+)", RegexOptions.Multiline)]
    private static partial Regex Option();

    [GeneratedRegex("src=\"([^\"]+)\"")]
    private static partial Regex Source();

    [GeneratedRegex("^```sh\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Example();
}
