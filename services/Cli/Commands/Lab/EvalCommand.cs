using System.CommandLine;
using Reenact.Contracts;
using Reenact.Lab;
using Reenact.Rendering;

namespace Reenact.Cli;

internal static class EvalCommand
{
    private enum LikenessTable
    {
        Photos,
        Opening,
        Videos,
        Figures,
        Labels,
        Pairs,
        Fill,
    }

    public static Command Create()
    {
        var command = new Command("eval", "Measure a model against reference data, and print a Markdown table")
        {
            Landmarks(),
            Likeness(),
            SheetCommand.Create(),
        };
        foreach (var evaluation in MotionEvalCommands.Create())
            command.Add(evaluation);
        return command;
    }

    public static Option<string> Split() => new("--split")
    {
        HelpName = "NAME",
        Description = "Which of a labelled set's photos, as its index.csv names them",
        DefaultValueFactory = _ => "test",
    };

    private static Command Likeness()
    {
        var data = CommandLine.DataFolder(
            "A folder with photos/, their reference masks in landmarks/, and videos/; or one of labelled photos");
        data.Required = false;
        var only = CommandLine.Text(
            "--only", "photos|opening|videos|figures|labels|pairs|fill",
            "One table [default: all that --data serves; without it, figures]");
        var split = Split();
        var humans = CommandLine.Whole(
            "--figures", "How many held-out synthetic humans to generate", SyntheticHumanEvaluation.UsualHumans, least: 2);
        var weights = CommandLine.Text(
            "--weights", "FILE", "Weights from `reenact train renderer`, for the tables photos, pairs and figures");
        var command = new Command("likeness", "Compare avatars with photos, real videos and synthetic humans")
        {
            data,
            split,
            only,
            humans,
            weights,
        };
        command.SetAction((parsed, cancel) =>
        {
            var (folder, model) = (parsed.GetValue(data), parsed.GetValue(weights) is { } path ? LoadRenderer(path) : null);
            LikenessTable[] tables = JobOptions.ParseChoice<LikenessTable>("only", _ => parsed.GetValue(only)) is { } one ? [one]
                : folder is null ? [LikenessTable.Figures]
                : ParsingSet.IsIn(folder) ? [LikenessTable.Labels, LikenessTable.Pairs, LikenessTable.Fill]
                : [LikenessTable.Photos, LikenessTable.Opening, LikenessTable.Videos, LikenessTable.Figures];
            foreach (var kind in tables)
            {
                // Those that make videos show each one's progress themselves.
                using var bar = kind is LikenessTable.Opening or LikenessTable.Videos ? null : new ProgressBar("Measuring");
                var table = kind switch
                {
                    LikenessTable.Figures => SyntheticHumanEvaluation.Run(parsed.GetValue(humans), model, cancel),
                    _ when folder is null => throw new BadInputException(
                        ErrorCodes.InvalidOption, "That table needs photos or videos; name their folder with --data."),
                    LikenessTable.Photos => PhotoEvaluation.Run(folder, model, cancel),
                    LikenessTable.Labels => ParsingEvaluation.Run(new(folder), parsed.GetRequiredValue(split), cancel),
                    LikenessTable.Pairs => PairEvaluation.Run(new(folder), parsed.GetRequiredValue(split), model, cancel),
                    LikenessTable.Fill => InpaintingEvaluation.Run(new(folder), parsed.GetRequiredValue(split), cancel),
                    LikenessTable.Opening => OpeningEvaluation.Run(folder, EmbeddedPipeline.MakeAsync, cancel),
                    _ => VideoEvaluation.Run(folder, EmbeddedPipeline.MakeAsync, cancel),
                };
                bar?.Dispose();
                Console.WriteLine(table + "\n");
            }

            return Task.CompletedTask;
        });
        return command;
    }

    private static RendererModel LoadRenderer(string path)
    {
        try
        {
            return NeuralRenderer.Load(File.OpenRead(path));
        }
        catch (Exception fault)
            when (fault is IOException or InvalidDataException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(
                ErrorCodes.InvalidOption,
                $"{path} cannot be read as renderer weights; name a file that `reenact train renderer` wrote.");
        }
    }

    private static Command Landmarks()
    {
        var data = CommandLine.DataFolder("A folder with photos/ and their reference landmarks/");
        var command = new Command("landmarks", "Compare our landmarks and fitted joints with reference landmarks") { data };
        command.SetAction((parsed, cancel) =>
        {
            string table;
            using (new ProgressBar("Fitting the photos"))
                table = LandmarkEvaluation.Run(parsed.GetRequiredValue(data), cancel);
            Console.WriteLine(table);
            return Task.CompletedTask;
        });
        return command;
    }
}
