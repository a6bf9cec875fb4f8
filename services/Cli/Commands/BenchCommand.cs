using System.CommandLine;
using Reenact.Contracts;

namespace Reenact.Cli;

internal static class BenchCommand
{
    public static Command Create()
    {
        var photo = new Argument<string>("photo") { Description = "By default, the sample", Arity = ArgumentArity.ZeroOrOne };
        var runs = CommandLine.Whole("--runs", "How many times each case is run; the table has the medians", 3);
        var json = new Option<bool>("--json") { Description = "Print the figures as JSON" };
        Option<string>[] passedOn =
        [
            CommandLine.Text("--seconds", "N", "As for make"),
            CommandLine.Text("--fps", "N", "As for make"),
            CommandLine.Text("--size", "WxH", "As for make"),
            new("--action") { HelpName = "NAME", Description = "As for make", DefaultValueFactory = _ => "wave" },
        ];
        Command command = new("bench", "Measure a cold `make`: seconds per stage, and peak memory") { photo, runs, json };
        foreach (var option in passedOn)
            command.Add(option);
        command.SetAction(async (parsed, cancel) =>
        {
            List<string> arguments = [.. passedOn.Where(option => parsed.GetValue(option) is not null)
                .Select(option => $"{option.Name}={parsed.GetValue(option)}")];
            var photoPath = parsed.GetValue(photo) ?? Path.Combine(AppContext.BaseDirectory, "samples", "figure.jpg");
            var (newPhoto, knownPhoto) = await MeasureAsync(photoPath, arguments, parsed.GetValue(runs), cancel);
            if (parsed.GetValue(json))
                CommandLine.PrintJson(
                    new { Cores = Environment.ProcessorCount, Runs = parsed.GetValue(runs), newPhoto, knownPhoto });
            else
                PrintTable($"make {string.Join(' ', arguments)}, median of {parsed.GetValue(runs)}", newPhoto, knownPhoto);
        });
        return command;
    }

    private static async Task<(ColdRun NewPhoto, ColdRun KnownPhoto)> MeasureAsync(
        string photo, List<string> arguments, int runs, CancellationToken cancel)
    {
        using var bar = new ProgressBar("Timing make");
        List<ColdRun> newPhoto = [], knownPhoto = [];
        for (var run = 0; run < runs; run++)
        {
            // An empty data folder makes the photo new; the second command then finds its avatar there.
            using var folder = new Graphics.ScratchFolder();
            newPhoto.Add(await ColdRun.MeasureAsync(photo, arguments, folder.Root, cancel));
            knownPhoto.Add(await ColdRun.MeasureAsync(photo, arguments, folder.Root, cancel));
            bar.Report("Timing make", (run + 1.0) / runs);
        }

        return (ColdRun.Median(newPhoto), ColdRun.Median(knownPhoto));
    }

    private static void PrintTable(string title, ColdRun newPhoto, ColdRun knownPhoto)
    {
        void Row(string name, Func<ColdRun, double> value, string format) =>
            Console.WriteLine(
                $"{name,-26}{value(newPhoto).ToString(format, null),12}{value(knownPhoto).ToString(format, null),14}");

        Console.WriteLine($"{title}, on {Environment.ProcessorCount} cores");
        Console.WriteLine($"{"",-26}{"new photo",12}{"known photo",14}");
        Row("start-up and exit", run => run.StartUpSeconds, "0.00 s");
        foreach (var stage in StageNames.InOrder)
            Row(stage, run => run.StageSeconds[stage], "0.00 s");
        Row("whole command", run => run.Seconds, "0.00 s");
        Row("peak memory, with FFmpeg", run => run.PeakMegabytes, "0 MB");
        Console.WriteLine("Deformation, rendering and encoding overlap, so the stages add up to more than the whole.");
    }
}
