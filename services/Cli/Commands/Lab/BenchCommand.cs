using System.CommandLine;
using Reenact.Contracts;
using Reenact.Hosting;
using Reenact.Lab;

namespace Reenact.Cli;

internal static class BenchCommand
{
    public static Command Create(Settings settings)
    {
        var photo = new Argument<string>("photo") { Description = "By default, the sample", Arity = ArgumentArity.ZeroOrOne };
        var runs = CommandLine.Whole("--runs", "How many times each case is run; the table has the medians", 3);
        var only = CommandLine.Text("--only", "LIST", "Some of cold, warm, long, jobs, cores, broker and blender [default: all]");
        var json = new Option<bool>("--json") { Description = "Print the results as JSON" };
        Option<string>[] passedOn =
        [
            CommandLine.Text("--seconds", "N", "As for make"),
            CommandLine.Text("--fps", "N", "As for make"),
            CommandLine.Text("--size", "WxH", "As for make"),
            new("--action") { HelpName = "NAME", Description = "As for make", DefaultValueFactory = _ => "dance" },
        ];
        Command command = new("bench", "Measure time and memory against FFmpeg alone, in several minutes")
        {
            photo, runs, only, json,
        };
        foreach (var option in passedOn)
            command.Add(option);
        command.SetAction(async (parsed, cancel) =>
        {
            var fields = passedOn.Where(option => parsed.GetValue(option) is not null)
                .ToDictionary(option => option.Name[2..], option => parsed.GetValue(option)!);
            var cases = parsed.GetValue(only)?.Split(',')
                .Select(word => JobOptions.ParseChoice<BenchCase>("only", _ => word)!.Value) ?? Enum.GetValues<BenchCase>();
            var photoPath = parsed.GetValue(photo) ?? Path.Combine(AppContext.BaseDirectory, "samples", "figure.jpg");
            using var bar = new ProgressBar("Timing make");
            using var bench = new Benchmark(photoPath, fields, parsed.GetValue(runs), bar.Report, cancel);
            await bench.RunAsync(cases.ToHashSet(), hasBroker: settings.Broker is not null);
            bar.Dispose();
            if (parsed.GetValue(json))
            {
                CommandLine.PrintJson(new
                {
                    Cores = Environment.ProcessorCount,
                    Runs = parsed.GetValue(runs),
                    bench.NewPhoto,
                    bench.KnownPhoto,
                    bench.WarmNewPhoto,
                    bench.WarmKnownPhoto,
                    // Scripts read this key.
                    FloorSeconds = bench.BaselineSeconds,
                    Ratios = bench.Rows,
                });
                return;
            }

            var clip = string.Join(' ', fields.Select(field => $"--{field.Key}={field.Value}"));
            Console.WriteLine($"make {clip}, median of {parsed.GetValue(runs)}, on {Environment.ProcessorCount} cores");
            PrintStages(bench);
            Console.WriteLine();
            var rows = bench.Rows.Select(row =>
                (string[])[row.Case, row.Ratio is { } ratio ? $"{ratio:0.00}" : "not run", row.Aim, row.Measured]);
            Console.WriteLine(MarkdownTable.Markdown(["Case", "Ratio", "Aim", "Measured"], rows));
        });
        return command;
    }

    private static void PrintStages(Benchmark bench)
    {
        void Row(string name, Func<ColdRun, double> cold, Func<WarmRun, double?> warm, string format) => Console.WriteLine(
            $"{name,-26}{cold(bench.NewPhoto!).ToString(format, null),12}{cold(bench.KnownPhoto!).ToString(format, null),14}" +
            string.Concat(new[] { bench.WarmNewPhoto, bench.WarmKnownPhoto }.Select(run =>
                $"{(run is null ? null : warm(run))?.ToString(format, null),14}")).TrimEnd());

        Console.WriteLine($"{"",-26}{"new photo",12}{"known photo",14}{"warm, new",14}{"warm, known",14}");
        Row("start-up and exit", run => run.StartUpSeconds, _ => null, "0.00 s");
        foreach (var stage in StageNames.InOrder)
            Row(stage, run => run.StageSeconds[stage], run => run.StageSeconds[stage], "0.00 s");
        Row("whole command", run => run.Seconds, run => run.Seconds, "0.00 s");
        Row("peak memory, with FFmpeg", run => run.PeakMegabytes, run => run.PeakMegabytes, "0 MB");
        Console.WriteLine("Deformation, rendering and encoding overlap, so the stages add up to more than the whole.");
    }
}
