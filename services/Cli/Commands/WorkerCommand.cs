using System.CommandLine;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Cli;

internal static class WorkerCommand
{
    public static Command Create(Settings settings)
    {
        var choices = string.Join(", ", StageNames.InOrder);
        var stages = new Argument<string[]>("stage")
        {
            Description = $"One or more of {choices}",
            Arity = ArgumentArity.OneOrMore,
        };
        var urls = CommandLine.Text("--urls", "URL", "Where to serve /healthz, /readyz and /metrics [default: nowhere]");
        var command = new Command("worker", "Run stages on the queues of REENACT_BROKER") { stages, urls };
        command.SetAction((parsed, stop) =>
        {
            var names = parsed.GetRequiredValue(stages).Select(name => name.ToLowerInvariant()).Distinct().ToList();
            if (names.Except(StageNames.InOrder).FirstOrDefault() is { } unknown)
                throw new BadInputException(
                    ErrorCodes.InvalidOption, $"There is no stage {unknown.Quoted()}; the stages are {choices}.");
            return ServiceProcess.WorkAsync(
                settings, ListenUrls.Parse(parsed.GetValue(urls)),
                store => [.. names.Select(name => EmbeddedPipeline.Worker(name, store))], stop);
        });
        return command;
    }
}
