using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;

namespace Reenact.Cli;

/// <summary>Where a job's outputs go on the user's disk. No file appears until all of them are whole.</summary>
internal sealed partial class OutputSet
{
    private const string Extensions = ".mp4, .webm, .mov, .gif, .webp, .png, .zip, .m3u8, .jpg, .glb or .bvh";

    private readonly List<Target> _targets = [];
    private readonly Dictionary<string, string> _inputs = [];
    private readonly List<string> _warnings = [];

    /// <summary>Refuses a mistyped option and a path that cannot be written, before any work is spent on them.</summary>
    /// <param name="paths">Their extensions choose the formats. The option <c>formats</c> adds files beside the first.</param>
    public OutputSet(IReadOnlyList<string> paths, JobRequest request)
    {
        _inputs[RealPath.Of(request.PhotoName)] = "the photo";
        foreach (var (field, file) in request.Files)
            _inputs[RealPath.Of(file.Name)] = $"the file of --{field}";
        var named = WithFormats(paths, request.Option(JobFields.Formats));
        var formats = OutputFormat.ListOf(named.Select(each => each.Format));
        // An older gateway refuses the field, so the default is left unsaid.
        var asked = formats == OutputFormat.Mp4.Name ? null : formats;
        Request = request with { Option = name => name == JobFields.Formats ? asked : request.Option(name) };
        Options = JobOptions.Parse(Request.Option, [], Request.Files.ContainsKey);
        for (var take = 0; take < Options.Takes; take++)
        {
            foreach (var (path, format) in named)
            {
                _targets.Add(new(format, take, Options.Takes == 1 ? path : Numbered(path, take + 1)));
                if (format == OutputFormat.Hls)
                    _targets.Add(new(OutputFormat.HlsMedia, take, MediaBeside(_targets[^1].Path)));
            }
        }

        _targets.ForEach(target => Check(target.FirstFile));
    }

    /// <summary>The request, asking for the formats of these files.</summary>
    public JobRequest Request { get; }

    /// <summary>As they were typed, before any file has settled a default.</summary>
    public JobOptions Options { get; }

    /// <summary>Each output's file, or the first frame of a sequence.</summary>
    public IEnumerable<string> Paths => _targets.Select(target => target.FirstFile);

    /// <summary>Sentences about the files, once they are written.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Where the job's output of this name goes.</summary>
    public string PathOf(string name) => _targets.First(target => target.Name == name).FirstFile;

    /// <param name="copy">Writes the job's output of this name to an empty, seekable file.</param>
    public async Task WriteAsync(Func<string, Stream, Task> copy)
    {
        List<OutputFile> staged = [];
        Task StageAsync(string path, Func<Stream, Task> write)
        {
            staged.Add(Check(path));
            return staged[^1].StageAsync(write);
        }

        try
        {
            foreach (var target in _targets)
            {
                if (target.IsSequence)
                    await UnpackAsync(target, copy, StageAsync);
                else if (target.Format == OutputFormat.Hls)
                    await StageAsync(target.Path, file => RelinkAsync(target, copy, file));
                else
                    await StageAsync(target.Path, file => copy(target.Name, file));
            }

            staged.ForEach(file => file.Commit());
        }
        finally
        {
            staged.ForEach(file => file.Discard());
        }
    }

    private static List<(string Path, OutputFormat Format)> WithFormats(IReadOnlyList<string> paths, string? formats)
    {
        static OutputFormat? FormatOf(string path) =>
            Path.GetExtension(path) is var extension && extension.Equals(".hls", StringComparison.OrdinalIgnoreCase)
                ? null
                : OutputFormat.Named(extension);

        List<(string Path, OutputFormat Format)> named = [];
        foreach (var path in paths.DistinctBy(path => path.Length == 0 ? path : Path.GetFullPath(path)))
        {
            if (FormatOf(path) is { } format)
            {
                named.Add((path, format));
                continue;
            }

            // A folder or an empty name has a sentence of its own.
            OutputFile.Check(path);
            if (formats is null || paths.Count > 1 || Path.HasExtension(path))
                throw new BadInputException(
                    ErrorCodes.InvalidOption,
                    $"The output {path} is not in a format that Reenact writes; end its name in {Extensions}.");
        }

        var more = formats is null ? [] : OutputFormat.Parse(formats).Except(named.Select(each => each.Format)).ToList();
        named.AddRange(more.Select(
            format => (Path.ChangeExtension(paths[0], format == OutputFormat.Png ? ".png" : format.Extension), format)));
        return named;
    }

    /// <summary>A take's number goes before the extension, or before a frame's number, which editors look for last.</summary>
    private static string Numbered(string path, int take) => IsPng(path) && FramePattern().Match(path) is { Success: true } frame
        ? path.Insert(frame.Index, $"{take}-")
        : path.Insert(path.Length - Path.GetExtension(path).Length, $"-{take}");

    /// <summary>Browsers read a playlist's entries as URLs and other players as paths, so the name must suit both.</summary>
    private static string MediaBeside(string playlist)
    {
        var stem = Path.GetFileNameWithoutExtension(playlist);
        var plain = string.Concat(stem.Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-' ? letter : '_'));
        var hash = SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(stem));
        var mark = plain == stem ? "" : $"-{Convert.ToHexStringLower(hash, 0, 4)}";
        return Path.Combine(Path.GetDirectoryName(playlist) ?? "", $"{plain}{mark}.hls.ts");
    }

    private static bool IsPng(string path) => path.EndsWith(".png", StringComparison.OrdinalIgnoreCase);

    private static async Task RelinkAsync(Target playlist, Func<string, Stream, Task> copy, Stream file)
    {
        using var stored = new MemoryStream();
        await copy(playlist.Name, stored);
        await file.WriteAsync(Playlist.Relinked(stored.ToArray(), _ => Path.GetFileName(MediaBeside(playlist.Path))));
    }

    private async Task UnpackAsync(Target target, Func<string, Stream, Task> copy, Func<string, Func<Stream, Task>, Task> stage)
    {
        await using var spool = SpoolFile.Create();
        await copy(target.Name, spool);
        await using var zip = new ZipArchive(spool, ZipArchiveMode.Read);
        foreach (var (index, entry) in zip.Entries.Index())
        {
            await using var frame = await entry.OpenAsync();
            await stage(target.Frame(index + 1), file => frame.CopyToAsync(file));
        }

        if (target.Frame(zip.Entries.Count + 1) is var next && File.Exists(next))
            _warnings.Add($"The frames from {next} on are left from an earlier sequence; delete them before importing this one.");
    }

    private OutputFile Check(string path)
    {
        var file = OutputFile.Check(path);
        return _inputs.TryGetValue(file.FullPath, out var input)
            ? throw new BadInputException(
                ErrorCodes.UnwritableOutput, $"The output {path} would replace {input}; choose another name.")
            : file;
    }

    /// <summary>%d or %04d in a file's name, as FFmpeg and editors write a frame's number.</summary>
    [GeneratedRegex(@"%(?:0([1-9]))?d(?=[^/\\]*$)")]
    private static partial Regex FramePattern();

    private sealed record Target(OutputFormat Format, int Take, string Path)
    {
        public string Name => Format.NameFor(Take);

        public bool IsSequence => IsPng(Path);

        public string FirstFile => IsSequence ? Frame(1) : Path;

        public string Frame(int number) => FramePattern().IsMatch(Path)
            ? FramePattern().Replace(Path, pattern => number.ToString($"D{pattern.Groups[1].Value}", null))
            : Path.Insert(Path.Length - ".png".Length, $"-{number:D5}");
    }
}
