using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace Reenact.EndToEnd.Tests;

/// <summary>
/// A copy of the launcher and its scripts, with a PATH that has only Debian's essential tools and stand-ins for the SDK,
/// apt-get, sudo and npm. The stand-ins record their calls, and fail while a file named fail-TOOL exists.
/// </summary>
internal sealed partial class BareMachine : IDisposable
{
    private const string EssentialTools =
        "bash env cat cp mv rm mkdir dirname readlink find sort cksum flock sleep tail base64 od tr sha512sum tar gzip true";

    private static readonly Dictionary<string, string> StandIns = new()
    {
        ["bin/id"] = """cat "$MACHINE/user" """,
        ["bin/sudo"] = """ "$@" """,
        ["bin/dpkg"] = "",
        ["bin/apt-get"] = """
            for package; do
              [[ $package == ffmpeg ]] && cp "$MACHINE"/packages/ff* "$MACHINE/bin"
              [[ $package == npm ]] && cp "$MACHINE/packages/npm" "$MACHINE/bin"
            done
            [[ ! -e $MACHINE/fail-apt-halfway ]]
            """,
        ["bin/dotnet"] = """
            case $1 in
              publish) sleep 0.3 && mkdir -p "$4" && echo built >"$4/Reenact.Cli.dll" ;;
              *AssetBaker.dll) echo baked >"$5/body.bin" ;;
              *Cli.dll) echo "in $PWD with telemetry $MASSTRANSIT_USAGE_TELEMETRY:$(printf ' <%s>' "${@:2}")" ;;
            esac
            """,
        ["packages/ffmpeg"] = "",
        ["packages/ffprobe"] = "",
        ["packages/npm"] = """cp "$MACHINE/archive.tgz" . """,
    };

    private BareMachine()
    {
    }

    public TestFolder Folder { get; } = new();

    public static async Task<BareMachine> CreateAsync(int userId = 0)
    {
        var machine = new BareMachine();
        var folder = machine.Folder;
        await Finished.ToolAsync("bash", "-ec", $"""
            cd "$1" && mkdir -p bin packages package elsewhere "check out"/infra "check out"/services
            cp "$2/reenact" "$2"/*.props "check out" && cp -r "$2/infra/setup" "check out/infra"
            ln -s "$1/check out/reenact" elsewhere/link
            for tool in {EssentialTools}; do ln -s "$(type -P $tool)" bin; done
            tar czf archive.tgz package && echo {userId} >user && : >calls
            """, "bash", folder.Root, Checkout.Root);
        foreach (var (path, script) in StandIns)
        {
            var name = Path.GetFileName(path);
            File.WriteAllText(folder.PathOf(path), $"""
                #!/bin/bash
                echo "{name} $*" >>"$MACHINE/calls"
                if [[ -e $MACHINE/fail-{name} ]]; then exit 1; fi
                {script}
                """);
        }

        await Finished.ToolAsync("chmod", ["+x", .. StandIns.Keys.Select(folder.PathOf)]);
        var pins = folder.PathOf("check out/infra/setup/packages.sh");
        var hash = Convert.ToBase64String(SHA512.HashData(File.ReadAllBytes(folder.PathOf("archive.tgz"))));
        File.WriteAllText(pins, Pin().Replace(File.ReadAllText(pins), $"'sha512-{hash}'"));
        return machine;
    }

    /// <summary>Runs the launcher through a link, from another folder.</summary>
    public Task<Finished> RunAsync(params string[] arguments) => RunInAsync("elsewhere", "link", arguments);

    public Task<Finished> RunInAsync(string folder, string launcher, params string[] arguments)
    {
        var start = new ProcessStartInfo("bash", [launcher, .. arguments]) { WorkingDirectory = Folder.PathOf(folder) };
        start.Environment.Clear();
        start.Environment["PATH"] = Folder.PathOf("bin");
        start.Environment["MACHINE"] = Folder.Root;
        return Finished.RunAsync(start);
    }

    /// <summary>How many calls so far hold this text.</summary>
    public int Calls(string text) =>
        File.ReadAllLines(Folder.PathOf("calls")).Count(call => call.Contains(text, StringComparison.Ordinal));

    public void Dispose() => Folder.Dispose();

    [GeneratedRegex("'sha512-[^']+'")]
    private static partial Regex Pin();
}
