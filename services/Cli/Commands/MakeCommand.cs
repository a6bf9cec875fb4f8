using System.CommandLine;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Cli;

internal static class MakeCommand
{
    public static Option<string> Server() =>
        CommandLine.Text("--server", "URL", "Have this gateway do the work, with the key in REENACT_API_KEY");

    public static Command Create(Settings settings)
    {
        var (photo, server) = (CommandLine.Photo(), Server());
        var output = new Option<string[]>("--output", "-o")
        {
            HelpName = "FILE",
            Description = $"Ends in {OutputNames.Extensions}. Repeat it for several",
            Required = true,
        };
        var json = new Option<bool>("--json") { Description = "Print the finished job, with seconds per stage" };
        var command = new Command("make", "Make a video of the person in a photo doing an action") { photo, output };
        foreach (var field in JobFields.All)
            command.Add(CommandLine.OptionFor(field));

        command.Add(server);
        command.Add(json);
        command.SetAction(async (parsed, cancel) =>
        {
            var photoPath = parsed.GetRequiredValue(photo);
            var photoFile = PhotoFile.Read(photoPath);
            using var inputs = new InputFiles(name => CommandLine.TextOf(parsed, name));
            var outputs = new OutputSet(
                parsed.GetRequiredValue(output),
                new(EmbeddedPipeline.Owner, photoPath, photoFile, inputs.Text) { Files = inputs.Files });
            var (job, outcome) = parsed.GetValue(server) is { } url
                ? await RemotePipeline.RunAsync(url, outputs, settings, cancel)
                : await EmbeddedPipeline.RunOnceAsync(outputs, settings, cancel);
            if (parsed.GetValue(json))
                CommandLine.PrintJson(Describe(job, outcome, outputs));
            if (outcome.Error is { } error)
                return ProgramShell.Report(error);

            CommandLine.PrintWarnings([.. outcome.Warnings, .. outputs.Warnings]);
            var (action, _, fps, width, height, _) = job.Options;
            if (job.Files.TryGetValue(JobFields.Motion, out var motion))
                action = $"the motion of {motion}";
            var (paths, frames) = (string.Join(", ", outputs.Paths).OnOneLine(), ChunkPlan.For(job.Options).FrameCount);
            Console.Error.WriteLine($"Wrote {paths}: {action}, {frames} frames of {width}x{height} at {fps} fps.");
            return ProgramShell.Success;
        });
        return command;
    }

    private static object Describe(Job job, JobOutcome outcome, OutputSet files) => new
    {
        job.Id,
        outcome.Status,
        outcome.Stage,
        Progress = outcome.Error is null ? 1 : 0,
        job.Options,
        Outputs = outcome.Outputs.Select(output => new
        {
            output.Name,
            output.Take,
            Format = OutputFormat.OfOutput(output.Name).Name,
            output.ContentType,
            output.Bytes,
            Path = Path.GetFullPath(files.PathOf(output.Name)),
        }),
        Warnings = outcome.Warnings.Concat(files.Warnings),
        outcome.Error,
        outcome.Timings,
    };
}
