using System.Text.Json;
using Reenact.Contracts;

namespace Reenact.EndToEnd.Tests;

public class MakeTests
{
    [Fact]
    public async Task The_READMEs_command_writes_five_seconds_and_leaves_only_the_cached_avatar()
    {
        using var user = new Workspace(sharesAvatars: false);
        File.Copy(Checkout.SamplePhoto, user.Folder.PathOf("@Zoë's \"photo\".PNG"));
        const string video = "-it's a \"wave\" 100%.MP4";

        var made = await user.SucceedAsync(
            "make", "@Zoë's \"photo\".PNG", "--action", "say hello", $"--output={video}", "--json");

        var probe = await Finished.ToolAsync(
            "ffprobe", "-v", "error", "-count_frames", "-show_entries", "stream=codec_name,width,height,duration,nb_read_frames",
            "-of", "csv=p=0",
            user.Folder.PathOf(video));
        Assert.Equal("h264,720,1280,5.000000,150", probe.Output.Trim());
        var job = JsonDocument.Parse(made.Output).RootElement;
        Assert.Equal(("succeeded", "wave"),
            (job.GetProperty("status").GetString(), job.GetProperty("options").GetProperty("action").GetString()));
        Assert.Equal(
            new FileInfo(user.Folder.PathOf(video)).Length, job.GetProperty("outputs")[0].GetProperty("bytes").GetInt64());
        Assert.All(StageNames.InOrder, stage => Assert.True(job.GetProperty("timings").GetProperty(stage).GetDouble() > 0));
        Assert.Contains("% Rendering", made.Errors);
        Assert.StartsWith("avatars/local/", Assert.Single(user.Data.Files()));
        Assert.Equal(2, user.Folder.Files().Length);
        Assert.Empty(Directory.GetFileSystemEntries(user.Temporary.Root));
    }

    [Fact]
    public async Task The_same_seed_gives_the_same_frames_on_any_number_of_cores_and_another_seed_another_performance()
    {
        using var user = new Workspace(sharesAvatars: false);
        async Task<string[]> FramesAsync(string name, int seed, int cores)
        {
            var command = user.Command(
                "make", Checkout.SamplePhoto, "--action", "dance", "--seconds", "3", "--fps", "12", "--size", "179x320", "--seed",
                $"{seed}", "-o", name);
            command.Environment["DOTNET_PROCESSOR_COUNT"] = $"{cores}";
            var made = await Finished.RunAsync(command);
            Assert.True(made.ExitCode == 0, made.Errors);
            Assert.Contains("179x320 was rounded to 180x320", made.Errors);
            return await Videos.FrameHashesAsync(user.Folder.PathOf(name));
        }

        // These two fit the photo at the same time, in one data folder; the later ones find its avatar there.
        var fitted = await Task.WhenAll(FramesAsync("a.mp4", seed: 1, cores: 1), FramesAsync("b.mp4", seed: 1, cores: 8));
        var cached = await Task.WhenAll(FramesAsync("c.mp4", seed: 1, cores: 2), FramesAsync("d.mp4", seed: 2, cores: 2));

        Assert.Equal(36, fitted[0].Length);
        Assert.Equal(fitted[0], fitted[1]);
        Assert.Equal(fitted[0], cached[0]);
        Assert.Empty(fitted[0][12..].Intersect(cached[1][12..]));
    }
}
