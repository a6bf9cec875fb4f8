using System.CommandLine;
using Reenact.Contracts;
using Reenact.Lab;
using Reenact.Motion;

namespace Reenact.Cli;

/// <summary>The subcommands of `reenact eval` that are measured on motion capture.</summary>
internal static class MotionEvalCommands
{
    public static IEnumerable<Command> Create() =>
    [
        Evaluation("motion", "Compare every action with the corpus's real clips", (generator, corpus, cancel) =>
            new MotionEvaluation(generator, corpus, AverageBody.Perform, cancel).Run()),
        Evaluation("behavior", "Measure behavior transfer and sampling on the test subjects", (generator, corpus, cancel) =>
            new BehaviorEvaluation((BehaviorModel)generator.Paper(MotionModelKind.Behavior), WithTests(corpus), cancel).Run()),
        Evaluation("belfusion", "Measure motion prediction on the test subjects", (generator, corpus, cancel) =>
        {
            var model = (BeLFusionModel)generator.Paper(MotionModelKind.Belfusion);
            using var classifier = ActionClassifier.Train(
                ActionClassifier.RealClips(WithTests(corpus), generator.Catalogue, DataSplit.Train, DataSplit.HeldOut), cancel);
            return PredictionEvaluation.Run(model, corpus, classifier, cancel);
        }),
        Evaluation("controllable", "Measure part control, diversity and end-pose control on the test subjects",
            (generator, corpus, cancel) => ControlEvaluation.Run(
                (ControllableModel)generator.Paper(MotionModelKind.Controllable), WithTests(corpus), cancel)),
        Evaluation("defaults", "Compare each motion feature's default with the papers' models, on held-out subjects",
            (generator, corpus, cancel) => new DefaultsEvaluation(generator, corpus, cancel).Run()),
    ];

    private static MotionCorpus WithTests(MotionCorpus corpus) => corpus.Spans(DataSplit.Test).Count > 0
        ? corpus
        : throw new BadInputException(ErrorCodes.InvalidMotion,
            "The corpus has no labelled test clips; give some the split `test` in index.csv.");

    private static Command Evaluation(string name, string description,
        Func<MotionGenerator, MotionCorpus, CancellationToken, string> measure)
    {
        var data = CommandLine.DataFolder(TrainCommand.CorpusDescription);
        var weights = CommandLine.Text("--weights", "FILE", "Weights from `reenact train`, instead of the shipped ones");
        var command = new Command(name, description) { data, weights };
        command.SetAction((parsed, cancel) =>
        {
            var catalogue = ActionCatalogue.Installed;
            if (parsed.GetValue(weights) is { } path)
            {
                catalogue = catalogue.With([path]);
                // An action model is measured on its own actions.
                if (name == "motion"
                    && catalogue.Actions.Where(action => action.Pack == Path.GetFullPath(path)).ToList() is [_, ..] own)
                    catalogue = catalogue with { Actions = own };
            }

            string table;
            using (new ProgressBar("Measuring the motion"))
                table = measure(new(catalogue), new(parsed.GetRequiredValue(data)), cancel);
            Console.WriteLine(table);
            return Task.CompletedTask;
        });
        return command;
    }
}
