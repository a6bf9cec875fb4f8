namespace Reenact.Service.Tests;

[Collection(nameof(KeyedServer))]
public class OutputApiTests(KeyedServer server)
{
    [Fact]
    public async Task Each_takes_HLS_plays_from_its_signed_link_with_no_key_and_shows_the_MP4s_frames()
    {
        using var api = await server.NewUserAsync();
        var id = await api.SubmitAsync("takes=2", "formats=bvh, HLS,mp4", "seconds=2.5", "renderer=raster");

        var outputs = (await api.EndsAsync(id))["outputs"]!.AsArray()
            .ToDictionary(each => each!.Text("name"), each => each!.Text("url"));

        Assert.Equal(
            ["video.mp4", "video.m3u8", "video.ts", "motion.bvh", "video-2.mp4", "video-2.m3u8", "video-2.ts", "motion-2.bvh"],
            outputs.Keys);
        var (first, second) = (await Api.FramesOfAsync(outputs["video.m3u8"]), await Api.FramesOfAsync(outputs["video-2.m3u8"]));
        Assert.Equal(await api.FramesAsync(id), first);
        Assert.Equal(await Api.FramesOfAsync(outputs["video-2.mp4"]), second);
        Assert.NotEqual(first, second);
    }

    [Fact]
    public async Task Make_on_a_server_writes_every_take_and_format_with_its_sound()
    {
        using var api = await server.NewUserAsync();
        using var folder = new TestFolder();
        await Finished.ToolAsync("ffmpeg", "-nostdin", "-f", "lavfi", "-i", "sine=d=1", folder.PathOf("tone.flac"));

        var made = await Finished.RunAsync(Running.Command(
            new Dictionary<string, string> { ["REENACT_API_KEY"] = api.Key! },
            [
                "make", Checkout.SamplePhoto, "--action", "wave", "--seconds", "0.2", "--size", "48x80", "--takes", "2",
                "--audio", folder.PathOf("tone.flac"), "-o", folder.PathOf("a.m3u8"), "-o", folder.PathOf("a.jpg"),
                "--server", api.Url,
            ]));

        Assert.True(made.ExitCode == 0, made.Errors);
        Assert.Equal(["a-1.hls.ts", "a-1.jpg", "a-1.m3u8", "a-2.hls.ts", "a-2.jpg", "a-2.m3u8", "tone.flac"], folder.Files());
        var streams = await Finished.ToolAsync("ffprobe", "-show_entries", "stream=codec_name", folder.PathOf("a-2.m3u8"));
        Assert.Contains("codec_name=aac", streams.Output);
    }
}
