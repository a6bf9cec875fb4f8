using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Reenact.Service.Tests;

/// <summary>The API as other people's tools and operators' commands meet it.</summary>
[Collection(nameof(KeyedServer))]
public class PlatformTests(KeyedServer server)
{
    private static readonly string Tools = Path.Combine(Checkout.Root, "tests", "OpenApi");

    [Fact]
    public async Task The_OpenAPI_document_keeps_every_route_field_type_and_code()
    {
        using var api = await server.NewUserAsync();
        var document = JsonNode.Parse(await api.Http.GetStringAsync("openapi/v1.json"))!;

        Snapshot.Holds("openapi", ((string[])["paths", "webhooks", "components"]).SelectMany(part =>
            Snapshot.Flatten(part, document[part], name => name is "description" or "summary")));
    }

    [Fact]
    public async Task The_OpenAPI_document_passes_Redocly_and_a_TypeScript_client_made_from_it_makes_a_video()
    {
        using var api = await server.NewUserAsync();
        using var folder = new TestFolder();
        File.WriteAllText(folder.PathOf("openapi.json"), await api.Http.GetStringAsync("openapi/v1.json"));
        var start = new ProcessStartInfo("bash", ["-ec", """
            cp "$1"/{package.json,make-video.ts} . && ln -s "$1/node_modules" . && PATH=$1/node_modules/.bin:$PATH
            redocly lint openapi.json --extends recommended
            openapi-typescript openapi.json --output api.d.ts
            tsc make-video.ts --strict --module nodenext --target es2022 --types node --skipLibCheck
            node make-video.js "$2" "$3" "$4" video.mp4
            """, "bash", Tools, api.Url, api.Key!, Checkout.SamplePhoto])
        {
            WorkingDirectory = folder.Root,
            // It would otherwise report its use, and look for a newer release.
            Environment = { ["REDOCLY_TELEMETRY"] = "off", ["REDOCLY_SUPPRESS_UPDATE_NOTICE"] = "true", ["CI"] = "true" },
        };

        var finished = await Finished.RunAsync(start);

        Assert.True(finished.ExitCode == 0, finished.Output + finished.Errors);
        Assert.Equal(6, (await Api.FramesOfAsync(folder.PathOf("video.mp4"))).Length);
    }

    [Fact]
    public async Task An_error_names_a_field_over_HTTP_and_an_option_on_the_command_line_and_a_job_too_large_to_store_is_refused()
    {
        using var api = await server.NewUserAsync();

        Assert.StartsWith("The field fps must be",
            await Api.RefusedAsync(api.PostAsync(Api.Form(Api.Photo, "fps=--seed")), 400, "invalid_option"));
        Assert.StartsWith("--size must be", (await RunAsync(
            api, "make", Checkout.SamplePhoto, "--action", "wave", "--size", "big", "-o", server.Site.PathOf("a.mp4"))).Errors);
        await Api.RefusedAsync(
            api.PostAsync(Api.Form(Api.Photo, "seconds=600", "size=3840x3840", "fps=120", "takes=8", "formats=mov,png")),
            400, "job_too_large");
        Assert.Empty(await api.ListAsync());
    }

    [Fact]
    public async Task Jobs_are_listed_shown_canceled_retried_and_deleted_from_the_command_line()
    {
        using var api = await server.NewUserAsync();
        server.Site.FFmpeg.Hold();
        var id = await api.SubmitAsync(RiggedFFmpeg.HeldSize);

        Assert.Matches(
            $"^{id} .* wave, 0.5 s, 64x64 .* place 1, about [0-9]+ s left\n$", (await RunAsync(api, "jobs", "list")).Output);
        Assert.Equal("canceled", JsonNode.Parse((await RunAsync(api, "jobs", "cancel", id, "--json")).Output)!.Text("status"));
        server.Site.FFmpeg.Release();
        Assert.Equal("", (await RunAsync(api, "jobs", "list", "--status", "failed")).Output);
        await RunAsync(api, "jobs", "retry", id);
        await api.EndsAsync(id);
        Assert.Contains($"/v1/jobs/{id}/outputs/video.mp4?", (await RunAsync(api, "jobs", "show", id)).Output);
        using var download = await api.Http.GetAsync($"v1/jobs/{id}/video");
        Assert.Equal("figure-wave.mp4", download.Content.Headers.ContentDisposition!.FileName);

        Assert.Equal(0, (await RunAsync(api, "jobs", "delete", id)).ExitCode);
        var gone = await RunAsync(api, "jobs", "show", id);
        Assert.Equal((2, true), (gone.ExitCode, gone.Errors.Contains("no such job")));
    }

    private static Task<Finished> RunAsync(Api api, params string[] arguments) => Finished.RunAsync(
        Running.Command(new Dictionary<string, string> { ["REENACT_API_KEY"] = api.Key! }, [.. arguments, "--server", api.Url]));
}
