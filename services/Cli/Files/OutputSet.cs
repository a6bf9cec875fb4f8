using System.IO.Compression;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;

namespace Reenact.Cli;

/// <summary>Where a job's outputs go on the user's disk. No file appears until all of them are whole.</summary>
internal sealed class OutputSet
{
    private readonly List<Target> _targets = [];
    private readonly KeptFiles _inputs;
    private readonly List<string> _warnings = [];

    /// <summary>Refuses a mistyped option and a path that cannot be written, before any work is spent on them.</summary>
    /// <param name="paths">Their extensions choose the formats. The option <c>formats</c> adds files beside the first.</param>
    public OutputSet(IReadOnlyList<string> paths, JobRequest request)
    {
        _inputs = new(request.Files, request.PhotoName);
        var named = OutputNames.WithFormats(paths, request.Option(JobFields.Formats));
        var formats = OutputFormat.ListOf(named.Select(each => each.Format));
        // An older gateway refuses the field, so the default is left unsaid.
        var asked = formats == OutputFormat.Mp4.Name ? null : formats;
        Request = request with { Option = name => name == JobFields.Formats ? asked : request.Option(name) };
        Options = JobOptions.Parse(Request.Option, [], Request.Files.ContainsKey);
        for (var take = 0; take < Options.Takes; take++)
        {
            foreach (var (path, format) in named)
            {
                _targets.Add(new(format, take, OutputNames.OfTake(path, take, Options.Takes)));
                if (format == OutputFormat.Hls)
                    _targets.Add(new(OutputFormat.HlsMedia, take, OutputNames.MediaBeside(_targets[^1].Path)));
            }
        }

        _targets.ForEach(target => _inputs.CheckOutput(target.FirstFile));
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
            staged.Add(_inputs.CheckOutput(path));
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

    private static async Task RelinkAsync(Target playlist, Func<string, Stream, Task> copy, Stream file)
    {
        using var stored = new MemoryStream();
        await copy(playlist.Name, stored);
        await file.WriteAsync(Playlist.Relinked(stored.ToArray(), _ => Path.GetFileName(OutputNames.MediaBeside(playlist.Path))));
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

    private sealed record Target(OutputFormat Format, int Take, string Path)
    {
        public string Name => Format.NameFor(Take);

        public bool IsSequence => OutputNames.IsPng(Path);

        public string FirstFile => IsSequence ? Frame(1) : Path;

        public string Frame(int number) => OutputNames.Frame(Path, number);
    }
}
