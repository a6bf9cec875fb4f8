using System.CommandLine;
using Reenact.Contracts;
using Reenact.Figures;
using Reenact.Learning;
using Reenact.Motion;
using Reenact.Reconstruction;

namespace Reenact.Cli;

internal static class TrainCommand
{
    public const string CorpusDescription = "The motion corpus: index.csv, actions.csv and clips/";

    public static Command Create() => new("train", "Train a model")
    {
            Motion(),
            OnFigures(
                "parser",
                "Train the network that labels hair, skin and garments",
                ParserTrainer.UsualFigures,
                ParserTrainer.UsualSteps,
                ParserTrainer.Train
            ),
            OnFigures(
                "renderer",
                "Train the U-Net that finishes the picture",
                RendererTraining.UsualFigures,
                RendererTraining.UsualSteps,
                RendererTraining.Run
            ),
        };

    private static Option<string> Weights(string byDefault) => new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where the weights go; an interrupted run resumes from the files beside them",
        DefaultValueFactory = _ => byDefault,
    };

    /// <summary>For a model that learns from invented figures, and so needs no data.</summary>
    private static Command OnFigures(
        string name, string description, int usualFigures, int usualSteps,
        Action<FigureTraining, Wardrobe, IProgress<TrainingProgress>, CancellationToken> train)
    {
        var output = Weights($"{name}.weights");
        var figures = CommandLine.Whole("--figures", "How many dressed figures to invent", usualFigures);
        var steps = CommandLine.Whole("--steps", "Optimiser steps", usualSteps);
        var seed = CommandLine.Whole("--seed", "Seeds the figures, the first weights and the batches", 0, least: 0);
        var command = new Command(name, description) { output, figures, steps, seed };
        command.SetAction((parsed, cancel) =>
        {
            var path = parsed.GetRequiredValue(output);
            var run = new FigureTraining(
                OutputFile.Check(path).FullPath,
                parsed.GetValue(figures),
                parsed.GetValue(steps),
                parsed.GetValue(seed)
            );
            using (var bar = new ProgressBar("Inventing figures"))
                train(run, Wardrobe.Installed(), new TrainingReport(bar), cancel);
            Console.Error.WriteLine(
                $"Wrote {path.OnOneLine()}. Its figures stay in {run.ExamplesPath.OnOneLine()} for another run."
            );
            return Task.CompletedTask;
        });
        return command;
    }

    private static Command Motion()
    {
        var defaults = new TrainingOptions("", "motion.weights");
        var data = CommandLine.DataFolder(CorpusDescription);
        var output = Weights(defaults.OutputPath);
        var steps = CommandLine.Whole("--steps", "Optimiser steps for each network", defaults.Steps);
        var seed = CommandLine.Whole("--seed", "Seeds the first weights and the batches", defaults.Seed, least: 0);
        var command = new Command("motion", "Train the behaviour code and its prior") { data, output, steps, seed };
        command.SetAction((parsed, cancel) =>
        {
            var path = parsed.GetRequiredValue(output);
            var options = new TrainingOptions(parsed.GetRequiredValue(data), OutputFile.Check(path).FullPath)
            {
                Steps = parsed.GetValue(steps),
                Seed = parsed.GetValue(seed),
            };
            using (var bar = new ProgressBar("Reading the corpus"))
                MotionTrainer.Train(options, new TrainingReport(bar), cancel);
            Console.Error.WriteLine($"Wrote {path.OnOneLine()}.");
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
