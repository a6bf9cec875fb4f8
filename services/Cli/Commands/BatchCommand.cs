using System.CommandLine;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;
using Reenact.Media;
using Reenact.Motion;

namespace Reenact.Cli;

internal static class BatchCommand
{
    public static Command Create(Settings settings)
    {
        var tableFile = new Argument<string>("table") { Description = "A CSV file of photo, output and make's options" };
        var output = CommandLine.Output("DIR", $"The folder for the outputs and {BatchReport.FileName}");
        var check = new Option<bool>("--check") { Description = "Only check each row's options and files; write nothing" };
        var json = new Option<bool>("--json") { Description = "Print each row's result" };
        var server = MakeCommand.Server();
        var command = new Command("batch", "Make a video for each row of a table") { tableFile, output, check, server, json };
        command.SetAction(async (parsed, cancel) =>
        {
            var (tablePath, folder) = (parsed.GetRequiredValue(tableFile), parsed.GetRequiredValue(output));
            var table = JobTable.Read(tablePath);
            using var outputs = new OutputFolder(folder);
            var report = outputs.Check(BatchReport.FileName);
            if (report.FullPath == RealPath.Of(tablePath))
                throw new BadInputException(
                    ErrorCodes.UnwritableOutput, $"The report would replace {tablePath}; rename it, or choose another folder.");
            CommandLine.PrintWarnings(table.Warnings);

            await using var pipeline = new EmbeddedPipeline(settings);
            var finished = new FinishedRows(folder, parsed.GetValue(server) is null ? OwnModels() : []);
            var run = new BatchRun(table, folder, finished, async job =>
                parsed.GetValue(check) ? (await CheckAsync(job.Request, cancel), null)
                : parsed.GetValue(server) is { } url ? await RemotePipeline.RunAsync(url, job, settings, cancel)
                : await pipeline.RunAsync(job, cancel));
            List<RowResult> results = [];
            try
            {
                foreach (var row in table.Rows)
                {
                    results.Add(await run.RunAsync(row, cancel));
                    Print(results[^1]);
                    cancel.ThrowIfCancellationRequested();
                }
            }
            finally
            {
                if (!parsed.GetValue(check) && results.Count > 0)
                    await report.WriteAsync(file => BatchReport.WriteAsync(file, results, table.Delimiter));
            }

            if (parsed.GetValue(json))
                CommandLine.PrintJson(results);
            var counts = string.Join(", ", results.CountBy(result => result.Status).Select(each => $"{each.Value} {each.Key}"));
            var details = parsed.GetValue(check) ? "" : $"; see {Path.Combine(folder, BatchReport.FileName).OnOneLine()}";
            Console.Error.WriteLine($"{counts}{details}.");
            return results.Exists(result => result.Error is not null) ? ProgramShell.BadInput : ProgramShell.Success;
        });
        return command;
    }

    private static string[] OwnModels() => Environment.GetEnvironmentVariable(SmplFile.Setting) is { Length: > 0 } body
        ? [.. ActionCatalogue.SettingPaths, body]
        : ActionCatalogue.SettingPaths;

    /// <summary>Submits the job to a store that nothing works from.</summary>
    private static async Task<Job> CheckAsync(JobRequest request, CancellationToken cancel)
    {
        using var folder = new ScratchFolder();
        var store = new FolderStore(folder.Root);
        await store.CreateAsync(Artifacts.Catalogue, MotionStage.Catalogue, cancel);
        return await new JobIntake(store, (_, _) => Task.CompletedTask).SubmitAsync(request, cancel);
    }

    private static void Print(RowResult result)
    {
        var detail = result.Error?.Message ?? string.Join(", ", result.Outputs);
        Console.Error.WriteLine($"Row {result.Row} {result.Status}: {detail.OnOneLine()}");
        CommandLine.PrintWarnings(result.Warnings);
    }
}
