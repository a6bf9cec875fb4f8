using Reenact.Contracts;
using Reenact.Gateway;
using static Reenact.Contracts.BadInputException;

namespace Reenact.Cli;

/// <summary>Runs the rows of one table into one folder. Whatever goes wrong with a row is that row's result.</summary>
/// <param name="make">Does a job; or only checks it, and gives no outcome.</param>
internal sealed class BatchRun(
    JobTable table, string folder, FinishedRows finished, Func<OutputSet, Task<(Job Job, JobOutcome? Outcome)>> make)
{
    // Some file systems take two names that differ in case for one.
    private readonly Dictionary<string, int> _writers = new(StringComparer.OrdinalIgnoreCase);

    private readonly HashSet<string> _kept = [.. table.Rows.SelectMany(row => row.Pictures).Select(RealPath.Of)];

    public async Task<RowResult> RunAsync(JobRow row, CancellationToken cancel)
    {
        var result = new RowResult(
            row.Number, row.Cells.GetValueOrDefault(JobTable.Photo, ""), [row.OutputName], JobOutcome.Failed, null, null, []);
        try
        {
            if (row.Fault is not null || row.PhotoPath is not { } photo)
                throw InvalidOption(row.Fault ?? "The row names no photo; fill in its photo cell, or delete the row.");
            var photoFile = PhotoFile.Read(photo);
            using var inputs = new InputFiles(row.Option);
            var path = PathOf(row.OutputName);
            using var subfolder = new OutputFolder(Path.GetDirectoryName(path)!);
            var outputs = new OutputSet(
                [path], new JobRequest(EmbeddedPipeline.Owner, photo, photoFile, inputs.Text) { Files = inputs.Files });
            Claim(outputs, row);
            result = result with { Outputs = [.. outputs.Paths.Select(each => Path.GetRelativePath(folder, each))] };
            var fingerprint = finished.Fingerprint(outputs);
            if (finished.Has(fingerprint, outputs))
                return result with { Status = RowResult.Skipped };

            var (job, outcome) = await make(outputs);
            if (outcome is { Error: null })
                finished.Add(fingerprint, outputs);
            return result with
            {
                Status = outcome?.Status ?? RowResult.Ready,
                Options = job.Options,
                Error = outcome?.Error,
                Warnings = [.. outcome?.Warnings ?? job.Warnings, .. outputs.Warnings],
            };
        }
        catch (Exception fault) when (!cancel.IsCancellationRequested)
        {
            return result with { Error = JobError.From(fault) };
        }
    }

    private string PathOf(string output)
    {
        var path = Path.Combine(folder, output);
        var inside = Path.GetRelativePath(folder, path);
        return Path.IsPathRooted(inside) || inside.Split('/', '\\')[0] == ".."
            ? throw Unwritable($"The output {output} lies outside {folder}; give only a name, or a folder inside it.")
            : path;
    }

    private void Claim(OutputSet outputs, JobRow row)
    {
        foreach (var path in outputs.Paths)
        {
            if (_kept.Contains(RealPath.Of(path)))
                throw Unwritable($"The output {path} would replace one of the table's pictures; choose another name.");
            if (_writers.TryGetValue(RealPath.Of(path), out var other))
                throw Unwritable($"Row {other} writes {path} already; give this row another output.");
        }

        foreach (var path in outputs.Paths)
            _writers[RealPath.Of(path)] = row.Number;
    }

    private static BadInputException Unwritable(string message) => new(ErrorCodes.UnwritableOutput, message);
}
