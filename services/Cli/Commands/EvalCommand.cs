using System.CommandLine;
using Reenact.Contracts;
using Reenact.Motion;
using Reenact.Reconstruction;

namespace Reenact.Cli;

internal static class EvalCommand
{
    public static Command Create() =>
        new("eval", "Measure a model against reference data, and print a Markdown table") { Landmarks(), Motion() };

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

    private static Command Motion()
    {
        var data = CommandLine.DataFolder(TrainCommand.CorpusDescription);
        var weights = CommandLine.Text("--weights", "FILE", "Weights from `reenact train motion`, instead of the shipped ones");
        var command = new Command("motion", "Compare generated motion with the corpus's real clips") { data, weights };
        command.SetAction((parsed, cancel) =>
        {
            IReadOnlyList<ActionScore> scores;
            using (new ProgressBar("Measuring the motion"))
                scores = MotionEvaluation.Run(Load(parsed.GetValue(weights)), parsed.GetRequiredValue(data), cancel);
            Console.WriteLine(MotionEvaluation.Table(scores));
            return Task.CompletedTask;
        });
        return command;
    }

    private static MotionGenerator Load(string? weights)
    {
        try
        {
            var generator = new MotionGenerator(weights);
            // Asking for the actions reads the file.
            _ = generator.Actions;
            return generator;
        }
        catch (Exception fault) when (weights is not null
            && fault is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                ErrorCodes.InvalidOption,
                $"{weights} cannot be read as motion weights; name a file that `reenact train motion` wrote.");
        }
    }
}
