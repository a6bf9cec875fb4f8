using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Reenact.EndToEnd.Tests;

public sealed class InstallTests : IDisposable
{
    // What .dockerignore admits: nothing, but for its lines that start with !, and less its later lines.
    private const string CopyContext = """
        mkdir context && to=$PWD/context && cd "$1"
        tar --create $(tail -n +3 .dockerignore | sed -n 's/^[^!#]/--exclude=&/p') $(sed -n 's/^!//p' .dockerignore) |
          tar --extract --directory "$to"
        cd "$to/.."
        """;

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

    [Fact]
    public async Task The_images_build_context_has_every_file_of_ours_that_the_build_imports()
    {
        await RunAsync(CopyContext);
        async Task<string[]> ImportsAsync(string root) =>
        [
            .. (await Finished.ToolAsync("dotnet", "msbuild", Path.Combine(root, "services", "Rendering"), "-preprocess")).Output
                .Split('\n').Select(line => line.Trim()).Where(line => line.StartsWith($"{root}/", StringComparison.Ordinal))
                .Select(path => Path.GetRelativePath(root, path))
                .Where(path => !path.StartsWith("artifacts", StringComparison.Ordinal))
                .Distinct().Order(),
        ];

        var imports = await ImportsAsync(_folder.PathOf("context"));

        Assert.Contains("Directory.Build.targets", imports);
        Assert.Equal(await ImportsAsync(Checkout.Root), imports);
    }

    [LongFact]
    public async Task The_images_publish_step_works_from_its_build_context_alone_and_patches_TorchSharp()
    {
        await RunAsync($"{CopyContext}\nbash context/infra/docker/publish out");

        var patched = File.ReadAllBytes(typeof(TorchSharp.torch).Assembly.Location);
        Assert.All(["reconstruction", "motion", "rendering"], service =>
            Assert.True(
                File.ReadAllBytes(_folder.PathOf($"out/{service}/TorchSharp.dll")).AsSpan().SequenceEqual(patched), service));
        Assert.True(File.Exists(_folder.PathOf("out/licences/oneMKL/LICENSE.txt")));
    }

    [Fact]
    public async Task A_process_refuses_to_start_on_a_TorchSharp_without_the_patch()
    {
        var output = await RunAsync("""
            cp --recursive --link "$1/artifacts/app" app 2>/dev/null ||
              cp --recursive --no-target-directory "$1/artifacts/app" app
            ln -s "$1/artifacts/native" "$1/artifacts/assets" .
            cache=$(dotnet nuget locals global-packages --list --force-english-output)
            plain=$(find "${cache#*: }/torchsharp" -path '*/lib/net[0-9]*' -name TorchSharp.dll | sort | tail -n 1)
            cp --remove-destination "$plain" app
            timeout 100 dotnet app/Reenact.Cli.dll serve --urls http://127.0.0.1:0 2>&1 || echo "ended with $?"
            """);

        Assert.Matches("without its patch.*\nended with 1", output);
    }

    [Fact]
    public async Task Every_package_and_model_that_a_build_carries_gets_its_licence_text()
    {
        await RunAsync("""
            root=$1 && source "$root/infra/setup/licences.sh"
            gather_licences licences linux-x64 "$root/artifacts/app/Reenact.Cli.deps.json"
            """);
        string Text(string name) =>
            string.Concat(Directory.GetFiles(_folder.PathOf($"licences/{name}")).Select(File.ReadAllText));

        var libraries =
            JsonNode.Parse(File.ReadAllText(Path.Combine(Checkout.Root, "artifacts/app/Reenact.Cli.deps.json")))!["libraries"]!;
        Assert.All(
            libraries.AsObject().Select(library => $"{library.Value!["path"]}".Split('/')[0]).Where(name => name.Length > 0),
            name => Assert.Matches("Permission is hereby granted|Apache License|Redistribution and use", Text(name)));
        Assert.All(
            [
                ("libtorch-cpu-linux-x64", "Redistribution and use"), ("oneMKL", "Intel Simplified Software License"),
                ("libgomp", "RUNTIME LIBRARY EXCEPTION"), ("magick.net-q8-anycpu", "LESSER GENERAL PUBLIC"),
                ("mediapipe", "Apache License"), ("makehuman", "CC0"),
            ],
            ((string Name, string Words) each) => Assert.Contains(each.Words, Text(each.Name)));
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
        Assert.True(File.Exists(_folder.PathOf("an install/licences/microsoft.netcore.app.runtime.linux-x64/LICENSE.TXT")));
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
