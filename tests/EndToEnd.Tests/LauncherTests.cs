namespace Reenact.EndToEnd.Tests;

public class LauncherTests
{
    [Theory]
    [InlineData(0, "About to install with apt-get: ffmpeg npm", 0)]
    [InlineData(1000, "About to install with sudo apt-get: ffmpeg npm", 1)]
    public async Task The_first_start_says_what_it_installs_and_the_second_only_runs_the_command(
        int userId, string notice, int sudoInstalls)
    {
        using var machine = await BareMachine.CreateAsync(userId);

        var first = await machine.RunAsync("make", "my photo.jpg", "");
        var calls = machine.Calls("");
        var second = await machine.RunInAsync("check out", "./reenact", "actions");

        Assert.StartsWith(notice, first.Errors);
        Assert.Equal($"in {machine.Folder.PathOf("elsewhere")} with telemetry false: <make> <my photo.jpg> <>\n", first.Output);
        Assert.Equal(sudoInstalls, machine.Calls("sudo env DEBIAN_FRONTEND=noninteractive apt-get install"));
        Assert.Equal(2, machine.Calls("npm pack"));
        Assert.Equal(("", calls + 1), (second.Errors, machine.Calls("")));
    }

    [Fact]
    public async Task Two_starts_at_once_set_up_once()
    {
        using var machine = await BareMachine.CreateAsync();

        var both = await Task.WhenAll(machine.RunAsync("actions"), machine.RunAsync("actions"));

        Assert.All(both, start => Assert.EndsWith("<actions>\n", start.Output));
        Assert.Equal((1, 1, 1), (machine.Calls("apt-get install"), machine.Calls("dotnet publish"), machine.Calls("dll bake")));
    }

    [Theory]
    [InlineData("fail-apt-halfway", 2)]
    [InlineData("fail-npm", 1)]
    public async Task Set_up_carries_on_from_the_step_that_did_not_finish(string fault, int installs)
    {
        using var machine = await BareMachine.CreateAsync();
        File.WriteAllText(machine.Folder.PathOf(fault), "");

        var stopped = await machine.RunAsync("actions");
        File.Delete(machine.Folder.PathOf(fault));
        var resumed = await machine.RunAsync("actions");

        Assert.Equal((1, "", 0), (stopped.ExitCode, stopped.Output, resumed.ExitCode));
        Assert.Equal((installs, 1), (machine.Calls("apt-get install"), machine.Calls("dotnet publish")));
    }

    [Fact]
    public async Task An_edited_source_is_built_again_and_a_deleted_asset_baked_again()
    {
        using var machine = await BareMachine.CreateAsync();
        await machine.RunAsync("actions");

        File.WriteAllText(machine.Folder.PathOf("check out/services/New.cs"), "");
        await machine.RunAsync("actions");
        Assert.Equal((2, 1), (machine.Calls("dotnet publish"), machine.Calls("dll bake")));

        File.Delete(machine.Folder.PathOf("check out/artifacts/assets/body.bin"));
        await machine.RunAsync("actions");
        Assert.Equal((2, 2, 2), (machine.Calls("dotnet publish"), machine.Calls("dll bake"), machine.Calls("npm pack")));
    }

    [Fact]
    public async Task An_edit_to_the_targets_that_patch_TorchSharp_is_built_again()
    {
        using var machine = await BareMachine.CreateAsync();
        await machine.RunAsync("actions");

        File.WriteAllText(machine.Folder.PathOf("check out/Directory.Build.targets"), "<Project />");
        await machine.RunAsync("actions");

        Assert.Equal(2, machine.Calls("dotnet publish"));
    }

    [Fact]
    public async Task A_package_with_another_hash_is_not_used()
    {
        using var machine = await BareMachine.CreateAsync();
        File.AppendAllText(machine.Folder.PathOf("archive.tgz"), "\0");

        var stopped = await machine.RunAsync("actions");

        Assert.Contains("integrity hash", stopped.Errors);
        Assert.Equal((1, 0), (stopped.ExitCode, machine.Calls("dll bake")));
    }

    [Theory]
    [InlineData("sudo", "apt-get install ffmpeg npm")]
    [InlineData("dotnet", ".NET 10 SDK")]
    public async Task Without_a_tool_that_it_cannot_install_it_says_what_to_do(string tool, string cure)
    {
        using var machine = await BareMachine.CreateAsync(userId: 1000);
        File.Delete(machine.Folder.PathOf($"bin/{tool}"));

        var stopped = await machine.RunAsync("actions");

        Assert.Equal(1, stopped.ExitCode);
        Assert.Contains(cure, stopped.Errors);
    }
}
