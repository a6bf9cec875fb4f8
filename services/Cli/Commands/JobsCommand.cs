using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;
using JobStatus = Reenact.Client.JobStatus;
using ReenactClient = Reenact.Client.ReenactClient;

namespace Reenact.Cli;

/// <summary>Looks at and controls a key's jobs on a gateway.</summary>
internal static class JobsCommand
{
    public static Command Create(Settings settings)
    {
        var server = CommandLine.Text(
            "--server", "URL", $"The gateway, with the key in REENACT_API_KEY [default: {GatewayServer.UsualUrl}]");
        var json = new Option<bool>("--json") { Description = "Print JSON, as the API has it" };
        server.Recursive = json.Recursive = true;
        Task OnServerAsync(ParseResult parsed, Func<ReenactClient, Task> act) => RemotePipeline.WithClientAsync(
            parsed.GetValue(server) ?? GatewayServer.UsualUrl, settings, async gateway =>
            {
                await act(gateway);
                return true;
            });

        Command OnJob(string name, string description, Func<ReenactClient, string, CancellationToken, Task<Client.Job?>> act)
        {
            var id = new Argument<string>("id") { Description = "A job's id, from `reenact jobs list`" };
            var command = new Command(name, description) { id };
            command.SetAction((parsed, cancel) => OnServerAsync(parsed, async gateway =>
            {
                var given = parsed.GetRequiredValue(id);
                var known = JobId.From(given) ?? throw BadInputException.InvalidOption(
                    $"A job's id is 32 hexadecimal digits, not {given.Quoted()}.");
                if (await act(gateway, $"{known}", cancel) is not { } job)
                    Console.Error.WriteLine($"Deleted job {known}.");
                else if (parsed.GetValue(json))
                    CommandLine.PrintJson(AsJson(job));
                else
                    Describe(job);
            }));
            return command;
        }

        var (status, limit) = (
            CommandLine.Text("--status", string.Join('|', JobRecords.Statuses), "Only such jobs"),
            CommandLine.Whole("--limit", "The most to list", byDefault: Paging.Usual));
        var list = new Command("list", "List your jobs, newest first") { status, limit };
        list.SetAction((parsed, cancel) => OnServerAsync(parsed, async gateway =>
        {
            var (wanted, most) =
                (JobOptions.ParseChoice<JobStatus>("status", _ => parsed.GetValue(status)), parsed.GetValue(limit));
            var jobs = await gateway.ListAsync(wanted, cancel).Take(Math.Max(most, most + 1)).ToListAsync(cancel);
            if (parsed.GetValue(json))
                CommandLine.PrintJson(jobs.Take(most).Select(AsJson));
            else
                jobs.Take(most).ToList().ForEach(job => Console.WriteLine(Line(job)));
            if (jobs.Count == 0 || jobs.Count > most)
                Console.Error.WriteLine(
                    jobs.Count == 0 ? "There are no such jobs." : "There are more; raise --limit to see them.");
        }));
        return new("jobs", "List, show, cancel, retry or delete jobs on a server")
        {
            server,
            json,
            list,
            OnJob("show", "Show a job, with links to its outputs", async (gateway, id, cancel) =>
                await gateway.GetAsync(id, cancel)),
            OnJob("cancel", "Stop a job", async (gateway, id, cancel) => await gateway.CancelAsync(id, cancel)),
            OnJob("retry", "Start a failed or canceled job again", async (gateway, id, cancel) =>
                await gateway.RetryAsync(id, cancel)),
            OnJob("delete", "Delete a job, its photo and all that was made from it", async (gateway, id, cancel) =>
            {
                await gateway.DeleteAsync(id, cancel);
                return null;
            }),
        };
    }

    private static string Word(JobStatus status) => status.ToString().ToLowerInvariant();

    private static JsonNode AsJson(Client.Job job)
    {
        var node = JsonSerializer.SerializeToNode(job, JsonSerializerOptions.Web)!;
        node["status"] = Word(job.Status);
        return node;
    }

    private static string Line(Client.Job job)
    {
        var state = job.Error?.Code
            ?? (job.Place is { } place ? $"{job.Progress:0%}, place {place}, about {job.SecondsLeft:0} s left" : "");
        var (action, seconds, _, width, height, _, _, _) = job.Options;
        return ($"{job.Id}  {job.SubmittedAt.UtcDateTime:yyyy-MM-dd HH:mm:ss}Z  {Word(job.Status),-10}  " +
            $"{(action is "" ? "copied motion" : action)}, {seconds:0.##} s, {width}x{height}  {state}").OnOneLine().TrimEnd();
    }

    private static void Describe(Client.Job job)
    {
        Console.WriteLine(Line(job));
        if (job.Error is { } error)
            Console.WriteLine($"Failed in {job.Stage}: {FieldNames.ForCommandLine(error.Message)}".OnOneLine());
        foreach (var output in job.Outputs)
            Console.WriteLine($"{output.Name}  {output.Bytes:N0} bytes  {output.Url}".OnOneLine());
        CommandLine.PrintWarnings(job.Warnings.Select(FieldNames.ForCommandLine));
    }
}
