using System.CommandLine;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;

namespace Reenact.Cli;

internal static class MakeCommand
{
    public static Command Create(Settings settings)
    {
        var photo = CommandLine.Photo();
        var output = CommandLine.Output("FILE", "The video to write, ending in .mp4");
        var json = new Option<bool>("--json") { Description = "Print the finished job, with seconds per stage" };
        var command = new Command("make", "Make a video of the person in a photo doing an action") { photo, output };
        foreach (var field in JobFields.Texts.Concat(JobFields.Files).DistinctBy(field => field.Name))
            command.Add(CommandLine.Text($"--{field.Name}", field.ValueName, field.Description));
        var server = CommandLine.Text("--server", "URL", "Have this gateway make it, with the key in REENACT_API_KEY");
        command.Add(server);
        command.Add(json);
        command.SetAction(async (parsed, cancel) =>
        {
            var (photoPath, outputPath) = (parsed.GetRequiredValue(photo), parsed.GetRequiredValue(output));
            var photoFile = PhotoFile.Read(photoPath);
            using var inputs = new InputFiles(name => parsed.GetValue<string>($"--{name}"));
            var request = new JobRequest(EmbeddedPipeline.Owner, photoPath, photoFile, inputs.Text) { Files = inputs.Files };
            var video = CheckOutput(outputPath, request);
            var (job, outcome) = parsed.GetValue(server) is { } url
                ? await RemotePipeline.RunAsync(url, request, video, settings, cancel)
                : await EmbeddedPipeline.RunAsync(request, video, settings, cancel);
            if (parsed.GetValue(json))
                CommandLine.PrintJson(Describe(job, outcome, Path.GetFullPath(outputPath)));
            if (outcome.Error is { } error)
                return ProgramShell.Report(error);

            CommandLine.PrintWarnings(outcome.Warnings);
            var (action, _, fps, width, height, _) = job.Options;
            if (job.Files.TryGetValue(JobFields.Motion, out var motion))
                action = $"the motion of {motion}";
            var frames = ChunkPlan.For(job.Options).FrameCount;
            Console.Error.WriteLine(
                $"Wrote {outputPath.OnOneLine()}: {action}, {frames} frames of {width}x{height} at {fps} fps.");
            return ProgramShell.Success;
        });
        return command;
    }

    private static OutputFile CheckOutput(string path, JobRequest request)
    {
        var output = OutputFile.Check(path);
        if (!path.EndsWith(".mp4", StringComparison.OrdinalIgnoreCase))
            throw new BadInputException(
                ErrorCodes.InvalidOption, $"The output {path} is not in a format that Reenact writes; end its name in .mp4.");
        if (request.Files.FirstOrDefault(file => output.FullPath == Path.GetFullPath(file.Value.Name)).Key is { } field)
            throw new BadInputException(
                ErrorCodes.UnwritableOutput, $"The output {path} would replace the file of --{field}; choose another name.");
        return output.FullPath != Path.GetFullPath(request.PhotoName)
            ? output
            : throw new BadInputException(
                ErrorCodes.UnwritableOutput, $"The output {path} would replace the photo; choose another name.");
    }

    private static object Describe(Job job, JobOutcome outcome, string path) => new
    {
        job.Id,
        outcome.Status,
        outcome.Stage,
        Progress = outcome.Error is null ? 1 : 0,
        job.Options,
        Outputs = outcome.Outputs.Select(
            output => new { output.Name, output.Take, output.ContentType, output.Bytes, Path = path }),
        outcome.Warnings,
        outcome.Error,
        outcome.Timings,
    };
}
