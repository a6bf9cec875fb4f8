namespace Reenact.EndToEnd.Tests;

/// <summary>FFmpeg's builds differ in their options, their encoders and what they refuse.</summary>
public class FFmpegReleaseTests
{
    private static readonly string[] Clip =
        ["make", Checkout.SamplePhoto, "--size", "144x256", "--fps", "29", "--renderer", "raster"];

    [Fact]
    public async Task A_missing_encoder_is_named_before_any_work_and_by_doctor()
    {
        using var user = new Workspace(sharesAvatars: false);
        var script = user.Temporary.PathOf("ffmpeg");
        File.WriteAllText(script, """
            #!/bin/bash
            PATH=${PATH#*:}
            if [[ $* == *-encoders* ]]; then ffmpeg "$@" | grep -v libwebp; else exec ffmpeg "$@"; fi
            """);
        await Finished.ToolAsync("chmod", "+x", script);

        var (refused, doctor) = (
            await RunAsync(user, user.Temporary.Root, [.. Clip, "--action", "wave", "-o", "a.webp"]),
            await RunAsync(user, user.Temporary.Root, "doctor"));

        Assert.Equal((2, 1), (refused.ExitCode, doctor.ExitCode));
        Assert.All([refused.Errors, doctor.Output], said => Assert.Contains("libwebp, which WEBP needs", said));
        Assert.False(Directory.Exists(user.Data.PathOf("avatars")));
    }

    [CondaTheory]
    [InlineData("ffmpeg-4.4.2")]
    [InlineData("ffmpeg-9.0.2")]
    public async Task The_oldest_and_the_newest_release_write_each_format_evenly_and_read_any_colour_tags(string release)
    {
        using var user = new Workspace();
        var folder = Path.Combine(Checkout.Root, "artifacts", "conda", release, "bin");
        async Task SucceedAsync(params string[] arguments) =>
            Assert.True(await RunAsync(user, folder, [.. Clip, .. arguments]) is var made && made.ExitCode == 0, made.Errors);
        await Finished.ToolAsync("ffmpeg", "-nostdin", "-f", "lavfi", "-i", "sine=d=5", user.Folder.PathOf("tone.wav"));

        await SucceedAsync(
            "--action", "wave", "--seconds", "5", "--audio", "tone.wav", "-o", "a.mp4", "-o", "a.mov", "-o", "a.m3u8");
        await SucceedAsync("--action", "wave", "--seconds", "5", "-o", "a.webm", "-o", "a.gif", "-o", "a.zip");
        foreach (var name in (string[])["a.mp4", "a.mov"])
        {
            var times = await Finished.ToolAsync(
                "ffprobe", "-v", "error", "-select_streams", "v", "-show_entries", "packet=pts", "-of", "csv=p=0",
                user.Folder.PathOf(name));
            Assert.Equal(
                Enumerable.Range(0, 145).Select(frame => frame * 1000),
                times.Output.Split(['\n', ','], StringSplitOptions.RemoveEmptyEntries).Select(int.Parse).Order());
        }

        foreach (var (tag, value) in ((string, string)[])[("-colorspace", "bt2020c"), ("-color_trc", "log100"),
            ("-colorspace", "ycgco")])
        {
            await Finished.ToolAsync(
                "ffmpeg", "-nostdin", "-y", "-i", user.Folder.PathOf("a.mp4"), "-t", "0.3", "-an", tag, value,
                user.Folder.PathOf("tagged.mp4"));
            await SucceedAsync("--motion", "tagged.mp4", "-o", "copy.bvh");
        }
    }

    private static Task<Finished> RunAsync(Workspace user, string ffmpegFolder, params string[] arguments)
    {
        var start = user.Command(arguments);
        start.Environment["PATH"] = $"{ffmpegFolder}:{start.Environment["PATH"]}";
        return Finished.RunAsync(start);
    }

    private sealed class CondaTheoryAttribute : TheoryAttribute
    {
        public CondaTheoryAttribute() => Skip = new LongFactAttribute().Skip
            ?? (Directory.Exists(Path.Combine(Checkout.Root, "artifacts/conda/ffmpeg-9.0.2")) ? null : "Needs micromamba.");
    }
}
