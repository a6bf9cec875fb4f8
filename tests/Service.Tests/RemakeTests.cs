using System.Net;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Service.Tests;

[Collection(nameof(KeyedServer))]
public sealed class RemakeTests(KeyedServer server)
{
    [Fact]
    public async Task A_remake_has_the_same_frames_and_its_own_copy_of_the_inputs_but_not_the_metadata()
    {
        using var api = await server.NewUserAsync();
        using var other = await server.NewUserAsync();
        var form = Api.Form(Api.Photo, "seed=7", "action=jump", "metadata=first");
        form.Add(new ByteArrayContent(await Photos.EmptyAsync()), "background", "wall.jpg");
        var first = await api.SubmitAsync(form);
        var frames = await api.FramesAsync(first);

        await Api.RefusedAsync(RemakeAsync(other, first, "formats=gif"), 404, "not_found");
        await Api.RefusedAsync(RemakeAsync(api, first, "formats=doc"), 400, "invalid_option");
        var second = await Api.ReadAsync(await RemakeAsync(api, first, "formats=mp4,jpg"), HttpStatusCode.Accepted);
        await api.Http.DeleteAsync($"v1/jobs/{first}");

        Assert.Equal(frames, await api.FramesAsync(second.Text("id")));
        Assert.Equal(("mp4,jpg", ""), (second.Text("options", "formats"), second.Text("metadata")));
        var third = await Api.ReadAsync(
            await RemakeAsync(api, second.Text("id"), "background=#123456", "seed=", "formats=bvh"), HttpStatusCode.Accepted);
        Assert.Equal(
            ["jump", "#123456", "0"], ((string[])["action", "background", "seed"]).Select(name => third.Text("options", name)));
    }

    [Fact]
    public async Task A_job_that_was_stored_without_its_fields_is_remade_from_its_options()
    {
        using var api = await server.NewUserAsync();
        var id = await api.SubmitAsync("formats=bvh", "seed=-3", "camera=orbit", "background=#abcdef", "renderer=raster");
        var options = (await api.EndsAsync(id))["options"]!;
        var record = Artifacts.Job(JobId.From(id)!.Value);
        var job = await server.Site.Store.ReadAsync(record, default);
        await server.Site.Store.ReplaceAsync(record, job with { Sender = job.Sender! with { Fields = null } }, default);

        var remade = await Api.ReadAsync(await RemakeAsync(api, id, "formats=bvh"), HttpStatusCode.Accepted);

        Assert.Equal(options.ToJsonString(), remade["options"]!.ToJsonString());
    }

    private static Task<HttpResponseMessage> RemakeAsync(Api api, string id, params string[] fields)
    {
        var form = new MultipartFormDataContent();
        foreach (var field in fields.Select(field => field.Split('=', 2)))
            form.Add(new StringContent(field[1]), field[0]);
        return api.Http.PostAsync($"v1/jobs/{id}/remake", form);
    }
}
