using System.CommandLine;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Deformation;
using Reenact.Gateway;
using Reenact.Motion;
using Reenact.Reconstruction;

namespace Reenact.Cli;

internal static class MotionCommand
{
    public static Command Create()
    {
        var output = CommandLine.Output("FILE", "The file to write, ending in .bvh");
        var command = new Command("motion", "Write an action as BVH, with no photo") { output };
        var fields = JobFields.All.Where(field => JobFields.OfMotion.Contains(field.Name)).ToList();
        fields.ForEach(field => command.Add(CommandLine.OptionFor(field)));
        command.SetAction(async (parsed, cancel) =>
        {
            using var inputs =
                new InputFiles(name => fields.Exists(field => field.Name == name) ? CommandLine.TextOf(parsed, name) : null);
            await RunAsync(inputs, parsed.GetRequiredValue(output), cancel);
        });
        return command;
    }

    private static async Task RunAsync(InputFiles inputs, string path, CancellationToken cancel)
    {
        var (hasLength, warnings) = (inputs.Text("seconds") is not null, new List<string>());
        var options = JobOptions.Parse(inputs.Text, warnings, inputs.Files.ContainsKey);
        if (options.Action.Length > 0)
            options = ActionResolution.Resolve(options, hasLength, MotionStage.Catalogue, warnings);
        if (!path.EndsWith(OutputFormat.Bvh.Extension, StringComparison.OrdinalIgnoreCase))
            throw BadInputException.InvalidOption($"`reenact motion` writes BVH; end the name {path} in .bvh.");
        var paths = Enumerable.Range(0, options.Takes).Select(take => OutputNames.OfTake(path, take, options.Takes)).ToList();
        var files = paths.ConvertAll(new KeptFiles(inputs.Files).CheckOutput);
        using var given = await CheckedFiles.ReadAsync(inputs.Files, cancel);
        options = FileDefaults.Resolve(options, hasLength, given, warnings, cancel);

        var copied = given.Motion is { } motion
            ? new MotionReader().Read(motion, AverageBody.Avatar, options.Seconds, cancel)
            : null;
        var end = given.Picture(JobFields.EndPose) is { } file
            ? new AvatarBuilder().FindPose(file, given.Names[JobFields.EndPose], cancel)
            : null;
        var direction = Direction.Of(options, start: null, copied?.Clip, end);
        var takes = new MotionGenerator().Takes(direction, cancel);
        var (staging, frames) = (new Staging(IsCopied: copied is not null), ChunkPlan.For(options).FrameCount);
        try
        {
            foreach (var (take, target) in files.Index())
            {
                var padding = direction.Loops ? new LoopPadding(direction.Seconds) : null;
                var clip = Shot.Perform(AverageBody.Avatar, takes(take), staging, padding);
                await target.StageAsync(stream => Task.Run(() => BvhWriter.Write(stream, clip, frames, options.Fps), cancel));
            }

            files.ForEach(target => target.Commit());
        }
        finally
        {
            files.ForEach(target => target.Discard());
        }

        CommandLine.PrintWarnings([.. warnings, .. copied?.Warnings ?? []]);
        Console.Error.WriteLine($"Wrote {string.Join(", ", paths).OnOneLine()}: {frames} frames at {options.Fps} fps.");
    }
}
