using System.CommandLine;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Deformation;
using Reenact.Gateway;
using Reenact.Graphics;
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
            var (request, warnings) = (new JobRequest("", "", [], inputs.Text) { Files = inputs.Files }, new List<string>());
            var options = JobOptions.Parse(inputs.Text, warnings, inputs.Files.ContainsKey);
            if (options.Action.Length > 0)
                options = Directing.Settle(options, inputs.Text("seconds") is not null, MotionStage.Catalogue, warnings);
            var path = parsed.GetRequiredValue(output);
            var files = Outputs(path, options.Takes, inputs);
            using var given = await CheckedFiles.ReadAsync(inputs.Files, cancel);
            options = given.Settle(options, request, warnings, cancel);

            var copied = given.Motion is { } motion ? new MotionReader()
                .Read(motion, AverageBody.Avatar, options.Seconds, cancel) : null;
            var end = given.Picture(JobFields.EndPose) is { } file ? new AvatarBuilder()
                .FindPose(file, given.Names[JobFields.EndPose], cancel) : null;
            var direction = Direction.Of(options, start: null, copied?.Clip, end);
            var takes = new MotionGenerator().Takes(direction, cancel);
            var (staging, frames) = (new Staging(IsCopied: copied is not null), ChunkPlan.For(options).FrameCount);
            try
            {
                foreach (var (take, target) in files.Index())
                {
                    var clip = Shot.Perform(AverageBody.Avatar, takes(take), staging,
                        direction.Loops ? new(direction.Seconds) : null);
                    await target.StageAsync(stream => Task.Run(() => BvhWriter.Write(stream, clip, frames, options.Fps), cancel));
                }

                files.ForEach(target => target.Commit());
            }
            finally
            {
                files.ForEach(target => target.Discard());
            }

            CommandLine.PrintWarnings([.. warnings, .. copied?.Warnings ?? []]);
            var written =
                string.Join(", ", Enumerable.Range(0, options.Takes).Select(take => Numbered(path, take, options.Takes)));
            Console.Error.WriteLine($"Wrote {written.OnOneLine()}: {frames} frames at {options.Fps} fps.");
        });
        return command;
    }

    private static string Numbered(string path, int take, int takes) =>
        takes == 1 ? path : $"{path[..^4]}-{take + 1}{path[^4..]}";

    private static List<OutputFile> Outputs(string path, int takes, InputFiles inputs)
    {
        if (!path.EndsWith(OutputFormat.Bvh.Extension, StringComparison.OrdinalIgnoreCase))
            throw new BadInputException(ErrorCodes.InvalidOption, $"`reenact motion` writes BVH; end the name {path} in .bvh.");
        var files = Enumerable.Range(0, takes).Select(take => OutputFile.Check(Numbered(path, take, takes))).ToList();
        return inputs.Files.FirstOrDefault(input => files.Exists(file => file.FullPath == RealPath.Of(input.Value.Name)))
            .Key is { } field
            ? throw new BadInputException(ErrorCodes.UnwritableOutput,
                $"The output {path} would replace the file of --{field}; choose another name.")
            : files;
    }
}
