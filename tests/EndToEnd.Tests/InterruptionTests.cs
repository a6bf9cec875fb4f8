using Reenact.Cli;
using Reenact.Lab;

namespace Reenact.EndToEnd.Tests;

public class InterruptionTests
{
    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task A_signal_in_the_middle_of_an_encode_leaves_no_FFmpeg_and_no_file(string signal)
    {
        using var user = new Workspace(sharesAvatars: false);
        File.WriteAllText(user.Folder.PathOf("old.mp4"), "An earlier video");

        var (ended, encoders) = await SignalWhileEncodingAsync(user, signal);

        Assert.Equal(1, ended.ExitCode);
        Assert.EndsWith("Interrupted.\n", ended.Errors);
        Assert.DoesNotContain(encoders, IsFFmpeg);
        Assert.Equal(["old.mp4"], user.Folder.Files());
        Assert.Equal("An earlier video", File.ReadAllText(user.Folder.PathOf("old.mp4")));
        Assert.StartsWith("avatars/", Assert.Single(user.Data.Files()));
        Assert.Empty(Directory.GetFileSystemEntries(user.Temporary.Root));
    }

    [Fact]
    public async Task The_next_command_clears_away_a_killed_ones_job_but_not_a_running_ones()
    {
        using var data = new TestFolder();
        await using var running = await RunFolder.CreateAsync(data.Root);
        await running.Store.CreateAsync("photo", _ => Task.CompletedTask, default);
        var kept = data.Files();
        // What a killed command leaves: its folder, and a lock file that nobody holds.
        var killed = Directory.CreateDirectory(data.PathOf($"runs/{Guid.NewGuid():N}")).FullName;
        File.WriteAllText($"{killed}/photo", "");
        File.WriteAllText($"{killed}.lock", "");
        await Finished.ToolAsync("touch", ["-d", "1 minute ago", .. Directory.GetFiles(data.PathOf("runs"))]);

        await (await RunFolder.CreateAsync(data.Root)).DisposeAsync();

        Assert.Equal(kept, data.Files());
    }

    private static async Task<(Finished Ended, int[] Encoders)> SignalWhileEncodingAsync(Workspace user, string signal)
    {
        var process = Finished.Start(
            user.Command("make", Checkout.SamplePhoto, "--action", "wave", "--seconds", "60", "-o", "old.mp4"));
        var id = process.Id;
        var ending = Finished.WaitAsync(process);
        int[] encoders = [];
        await Patience.UntilAsync(
            () => ending.IsCompleted || (encoders = [.. ProcessMemory.Children(id).Where(IsFFmpeg)]).Length > 0);
        Assert.NotEmpty(encoders);
        // Only the command gets it, as from a service manager; a terminal would also signal FFmpeg itself.
        await Finished.ToolAsync("bash", "-c", $"kill -s {signal} {id}");
        return (await ending, encoders);
    }

    private static bool IsFFmpeg(int process) => ProcessMemory.CommandLine(process).Contains("libx264", StringComparison.Ordinal);
}
