using System.CommandLine;
using Reenact.Contracts;
using Reenact.Learning;
using Reenact.Motion;

namespace Reenact.Cli;

internal static class TrainCommand
{
    public const string CorpusDescription = "The motion corpus: index.csv, actions.csv and clips/";

    public static Command Create() => new("train", "Train a model") { Motion() };

    private static Command Motion()
    {
        var defaults = new TrainingOptions("", "motion.weights");
        var data = CommandLine.DataFolder(CorpusDescription);
        var output = new Option<string>("--output", "-o")
        {
            HelpName = "FILE",
            Description = "Where the weights go; an interrupted run resumes from its checkpoint beside them",
            DefaultValueFactory = _ => defaults.OutputPath,
        };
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
        public void Report(TrainingProgress value) =>
            bar.Report(
                $"{value.Phase}, step {value.Step} of {value.Steps}, loss {value.Loss:0.0000}", (double)value.Step / value.Steps);
    }
}
