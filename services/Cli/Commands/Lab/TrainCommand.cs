using System.CommandLine;
using Reenact.Contracts;
using Reenact.Lab;
using Reenact.Motion;
using Reenact.SyntheticHumans;

namespace Reenact.Cli;

internal static class TrainCommand
{
    public const string CorpusDescription = "A folder of BVH files, labelled by their subfolders or by actions.csv";

    public static Command Create() => new("train", "Train a model")
    {
        Motion(),
        Paper(MotionModelKind.Behavior, "Train Behavior-Driven Synthesis, and its baselines"),
        Paper(MotionModelKind.Belfusion, "Train BeLFusion"),
        Paper(MotionModelKind.Controllable, "Train controllable motion prediction, and its baseline"),
        OnSyntheticHumans(
            "parser", "Train the network that labels hair, skin, garments and carried things",
            ParserTraining.UsualHumans, ParserTraining.UsualSteps, ParserTraining.Run),
        OnSyntheticHumans(
            "renderer", "Train the U-Net that finishes the picture", RendererTraining.UsualHumans,
            RendererTraining.UsualSteps, RendererTraining.Run),
    };

    private static Option<string> Weights(string byDefault) => new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where the weights go; an interrupted run resumes from the files beside them",
        DefaultValueFactory = _ => byDefault,
    };

    /// <summary>For a model that learns from synthetic humans, and so can do without data.</summary>
    private static Command OnSyntheticHumans(
        string name, string description, int usualHumans, int usualSteps,
        Action<SyntheticTrainingRun, ParsingSet?, Wardrobe, IProgress<TrainingProgress>, CancellationToken> train)
    {
        var output = Weights($"{name}.weights");
        var humans = CommandLine.Whole("--figures", "How many synthetic humans to generate", usualHumans);
        var steps = CommandLine.Whole("--steps", "Optimiser steps", usualSteps);
        var seed = CommandLine.Whole("--seed", "Seeds the synthetic humans, the first weights and the batches", 0, least: 0);
        var data = CommandLine.DataFolder("Labelled photos to learn from too: photos/, labels/, classes.csv and index.csv");
        data.Required = false;
        var command = new Command(name, description) { output, humans, steps, seed, data };
        command.SetAction((parsed, cancel) =>
        {
            var path = parsed.GetRequiredValue(output);
            var run = new SyntheticTrainingRun(
                OutputFile.Check(path).FullPath, parsed.GetValue(humans), parsed.GetValue(steps), parsed.GetValue(seed));
            using (var bar = new ProgressBar("Generating synthetic humans"))
            {
                var photos = parsed.GetValue(data) is { } folder ? new ParsingSet(folder) : null;
                train(run, photos, Wardrobe.Installed(), new TrainingReport(bar), cancel);
            }
            Console.Error.WriteLine(
                $"Wrote {path.OnOneLine()}. Its examples stay beside it for another run, in {Kept(run).OnOneLine()}.");
            return Task.CompletedTask;
        });
        return command;
    }

    private static string Kept(SyntheticTrainingRun run) =>
        string.Join(" and ", ((string[])[run.ExamplesPath, ParserTraining.PhotosPath(run)]).Where(File.Exists));

    private static Command Motion()
    {
        string[] modelNames = [.. ActionCatalogue.Shipped.Actions.Select(action => action.Pack).Distinct()];
        var model = CommandLine.Text("--pack", string.Join('|', modelNames),
            "Which shipped actions to learn from the reference corpus [default: basic]");
        var command = OnMotion("motion", "Train an action model, such as a studio's own", (parsed, options, report, cancel) =>
        {
            var name = parsed.GetValue(model) ?? options.ModelName;
            if (!modelNames.Contains(name))
                throw new BadInputException(ErrorCodes.InvalidOption,
                    $"--pack must be one of {string.Join(", ", modelNames)}, not {name.Quoted()}.");
            ActionModelTrainer.Train(options with { ModelName = name }, report, cancel);
        });
        command.Add(model);
        return command;
    }

    private static Command Paper(MotionModelKind kind, string description)
    {
        var preset = CommandLine.Text("--preset", "cpu|paper", "The shipped sizes, or the paper's [default: cpu]");
        var command = OnMotion(kind.Word(), description, (parsed, options, report, cancel) =>
            PaperTrainer.Train(kind, JobOptions.ParseChoice<Preset>("preset", _ => parsed.GetValue(preset)) ?? Preset.Cpu,
                options, report, cancel));
        command.Add(preset);
        return command;
    }

    private static Command OnMotion(
        string name, string description,
        Action<ParseResult, TrainingOptions, IProgress<TrainingProgress>, CancellationToken> train)
    {
        var (data, output) = (CommandLine.DataFolder(CorpusDescription), Weights($"{name}.weights"));
        var steps =
            CommandLine.Whole("--steps", "Optimiser steps for each main network [default: as for the shipped weights]", 0);
        steps.DefaultValueFactory = null;
        var seed = CommandLine.Whole("--seed", "Seeds the first weights and the batches", 0, least: 0);
        var command = new Command(name, description) { data, output, steps, seed };
        command.SetAction((parsed, cancel) =>
        {
            var path = parsed.GetRequiredValue(output);
            var options = new TrainingOptions(parsed.GetRequiredValue(data), OutputFile.Check(path).FullPath)
            {
                Steps = parsed.GetValue(steps) is > 0 and var count ? count : null,
                Seed = parsed.GetValue(seed),
            };
            using (var bar = new ProgressBar("Reading the corpus"))
                train(parsed, options, new TrainingReport(bar), cancel);
            Console.Error.WriteLine($"Wrote {path.OnOneLine()}. To use it, put its path in {ActionCatalogue.Setting}.");
            return Task.CompletedTask;
        });
        return command;
    }

    private sealed class TrainingReport(ProgressBar bar) : IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value) => bar.Report(
            float.IsNaN(value.Loss)
                ? $"{value.Phase}, {value.Step} of {value.Steps}"
                : $"{value.Phase}, step {value.Step} of {value.Steps}, loss {value.Loss:0.0000}",
            (double)value.Step / value.Steps);
    }
}
