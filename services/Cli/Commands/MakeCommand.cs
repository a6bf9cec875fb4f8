using System.CommandLine;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;

namespace Reenact.Cli;

internal static class MakeCommand
{
    public static Command Create(Settings settings)
    {
        var defaults = new JobOptions("");
        var photo = CommandLine.Photo();
        var output = CommandLine.Output("FILE", "The video to write, ending in .mp4");
        var json = new Option<bool>("--json") { Description = "Print the finished job, with seconds per stage" };
        var command = new Command("make", "Make a video of the person in a photo doing an action")
        {
            photo,
            output,
            CommandLine.Text("--action", "NAME", "What they do: a name from `reenact actions`, or plain words"),
            CommandLine.Text("--seconds", "N", $"The video's length, up to {Limits.OutputSeconds} [default: {defaults.Seconds}]"),
            CommandLine.Text("--fps", "N", $"Frames a second, up to {Limits.FramesPerSecond} [default: {defaults.Fps}]"),
            CommandLine.Text(
                "--size", "WxH",
                $"In pixels, up to {Limits.OutputSidePixels} a side [default: {defaults.Width}x{defaults.Height}]"),
            CommandLine.Text("--seed", "N", $"Another seed gives another performance [default: {defaults.Seed}]"),
            json,
        };
        command.SetAction(async (parsed, cancel) =>
        {
            var (photoPath, outputPath) = (parsed.GetRequiredValue(photo), parsed.GetRequiredValue(output));
            var request = new JobRequest(
                EmbeddedPipeline.Owner, photoPath, PhotoFile.Read(photoPath), name => parsed.GetValue<string>($"--{name}"));
            var (job, outcome) = await EmbeddedPipeline.RunAsync(request, CheckOutput(outputPath, photoPath), settings, cancel);
            if (parsed.GetValue(json))
                CommandLine.PrintJson(Describe(job, outcome, Path.GetFullPath(outputPath)));
            if (outcome.Error is { } error)
                return ProgramShell.Report(error);

            CommandLine.PrintWarnings(outcome.Warnings);
            var (action, _, fps, width, height, _) = job.Options;
            var frames = ChunkPlan.For(job.Options).FrameCount;
            Console.Error.WriteLine(
                $"Wrote {outputPath.OnOneLine()}: {action}, {frames} frames of {width}x{height} at {fps} fps.");
            return ProgramShell.Success;
        });
        return command;
    }

    private static OutputFile CheckOutput(string path, string photoPath)
    {
        var output = OutputFile.Check(path);
        if (!path.EndsWith(".mp4", StringComparison.OrdinalIgnoreCase))
            throw new BadInputException(
                ErrorCodes.InvalidOption, $"The output {path} is not in a format that Reenact writes; end its name in .mp4.");
        return output.FullPath != Path.GetFullPath(photoPath)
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
