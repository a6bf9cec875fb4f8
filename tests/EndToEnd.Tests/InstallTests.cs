using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Reenact.EndToEnd.Tests;

public sealed class InstallTests : IDisposable
{
    // A first build on one busy core.
    private static readonly TimeSpan LongestBuild = TimeSpan.FromMinutes(20);

    private readonly TestFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("osx-arm64")]
    [InlineData("win-x64")]
    public async Task Another_platforms_build_asks_for_its_own_libtorch(string platform)
    {
        var evaluated = await Finished.ToolAsync(
            "dotnet", "msbuild", Path.Combine(Checkout.Root, "shared", "Learning"), $"-p:TorchPlatform={platform}",
            "-getItem:PackageReference");

        var packages = JsonNode.Parse(evaluated.Output)!["Items"]!["PackageReference"]!.AsArray()
            .Select(item => $"{item!["Identity"]}");
        Assert.Equal([$"libtorch-cpu-{platform}"], packages.Where(name => name.StartsWith("libtorch", StringComparison.Ordinal)));
    }

    /// <summary>It clones what is committed.</summary>
    [LongFact]
    public async Task A_fresh_clone_makes_a_video_and_its_package_works_alone_with_no_network()
    {
        await RunAsync("""
            git clone --quiet "file://$1" "a clone"
            "a clone/reenact" make "a clone/samples/figure.jpg" --action wave --seconds 0.2 --size 48x80 -o cloned.mp4
            mkdir "an install" tools
            tar --extract --gzip --strip-components=1 --directory "an install" --file "$("a clone/infra/package")"
            rm -rf "a clone"
            ln -s "$(type -P ffmpeg)" "$(type -P ffprobe)" "$PWD/an install/reenact" tools
            """);

        // The new network has only loopback, and the PATH has neither npm nor .NET.
        var served = await RunAsync("""
            alone=(env -i PATH="$PWD/tools" HOME="$PWD/home" reenact)
            "${alone[@]}" make "an install/samples/figure.jpg" --action wave --seconds 0.2 --size 48x80 -o installed.mp4
            ip link set lo up
            "${alone[@]}" serve >/dev/null 2>&1 &
            trap "kill $!" EXIT
            curl --silent --fail --location --noproxy '*' --retry 60 --retry-delay 1 --retry-connrefused http://127.0.0.1:8080/
            """, "unshare", "--net", "--map-root-user");

        var frames = await Videos.FrameHashesAsync(_folder.PathOf("installed.mp4"));
        Assert.Equal(6, frames.Length);
        Assert.Equal(await Videos.FrameHashesAsync(_folder.PathOf("cloned.mp4")), frames);
        Assert.Contains("<title>Reenact", served);
    }

    private async Task<string> RunAsync(string script, params string[] wrapper)
    {
        string[] command = [.. wrapper, "bash", "-ec", script, "bash", Checkout.Root];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = _folder.Root,
            Environment = { ["REENACT_DATA"] = _folder.PathOf("data") },
        };
        var finished = await Finished.WaitAsync(Finished.Start(start), LongestBuild);
        Assert.True(finished.ExitCode == 0, finished.Errors);
        return finished.Output;
    }
}
