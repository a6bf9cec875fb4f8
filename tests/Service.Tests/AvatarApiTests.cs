using Reenact.Client;

namespace Reenact.Service.Tests;

[Collection(nameof(KeyedServer))]
public class AvatarApiTests(KeyedServer server)
{
    [Fact]
    public async Task A_saved_person_gives_the_photos_frames_never_expires_and_outlives_their_jobs_as_those_do_them()
    {
        using var api = await server.NewUserAsync();
        using var other = await server.NewUserAsync();
        using var client = new ReenactClient(new(api.Url), api.Key);
        JobRequest clip = new() { Action = "wave", Seconds = 0.5, Fps = 12, Size = (48, 80), Background = "photo" };

        var saved = await client.SaveAvatarAsync("Zoë <b>", new() { Photo = Upload.FromFile(Checkout.SamplePhoto) });

        Assert.Equal(("Zoë <b>", AvatarStatus.Ready), (saved.Name, saved.Status));
        Assert.Equal([saved.Id], await client.ListAvatarsAsync().Select(each => each.Id).ToListAsync());
        Assert.Equal("glTF"u8.ToArray(), (await server.Site.Api.Http.GetByteArrayAsync(saved.GlbUrl))[..4]);
        Assert.Single(await Api.FramesOfAsync($"{saved.PreviewUrl}"));
        Assert.Empty(await api.ListAsync());
        await Api.RefusedAsync(api.Http.GetAsync($"v1/jobs/{saved.Id}"), 404, "not_found");
        await Api.RefusedAsync(other.Http.GetAsync($"v1/avatars/{saved.Id}"), 404, "not_found");
        await Api.RefusedAsync(other.PostAsync(Fields($"avatar={saved.Id}", "action=wave")), 404, "not_found");
        Assert.Contains(
            "the field hair", await Api.RefusedAsync(
                api.PostAsync(Fields($"avatar={saved.Id}", "action=wave", "hair=long")), 400, "invalid_option"));
        await Api.RefusedAsync(api.PostAsync(Api.Form(Api.Photo, $"avatar={saved.Id}")), 400, "invalid_option");

        var direct = (await client.SubmitAsync(clip with { Photo = Upload.FromFile(Checkout.SamplePhoto) })).Id;
        var expected = await api.FramesAsync(direct);
        await client.DeleteAsync(direct);
        var job = (await client.SubmitAsync(clip with { Avatar = saved.Id })).Id;
        Assert.Equal(expected, await api.FramesAsync(job));
        using var download = await api.Http.GetAsync($"v1/jobs/{job}/video");
        Assert.Equal("zoë-b-wave.mp4", download.Content.Headers.ContentDisposition!.FileNameStar);
        Assert.DoesNotContain(await server.Site.KeysAsync("ended/"), key => key.Contains(saved.Id));

        await client.DeleteAvatarAsync(saved.Id);
        Assert.Empty(await server.Site.KeysAsync($"jobs/{saved.Id}/"));
        Assert.Equal(expected, await api.FramesAsync((await client.RemakeAsync(job, new())).Id));
    }

    [Fact]
    public async Task A_photo_of_nobody_and_a_jobs_field_are_refused_and_leave_no_avatar()
    {
        using var api = await server.NewUserAsync();
        var empty = new MultipartFormDataContent { { new ByteArrayContent(await Photos.EmptyAsync()), "image", "wall.jpg" } };

        await Api.RefusedAsync(api.Http.PostAsync("v1/avatars", empty), 400, "no_person");
        await Api.RefusedAsync(api.Http.PostAsync("v1/avatars", Api.Form(Api.Photo)), 400, "invalid_option");

        Assert.Empty((await api.GetAsync("v1/avatars"))["avatars"]!.AsArray());
    }

    private static MultipartFormDataContent Fields(params string[] fields)
    {
        var form = new MultipartFormDataContent();
        foreach (var field in fields.Select(field => field.Split('=')))
            form.Add(new StringContent(field[1]), field[0]);
        return form;
    }
}
