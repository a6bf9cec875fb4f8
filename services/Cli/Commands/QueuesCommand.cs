using System.CommandLine;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Cli;

/// <summary>Shows an operator the broker's queues.</summary>
internal static class QueuesCommand
{
    // Room for any of our own messages, with its envelope.
    private const int LongestBodyShown = 2000;

    public static Command Create(Settings settings)
    {
        var dead = new Option<bool>("--dead") { Description = "List the messages that were set aside, oldest first" };
        var command =
            new Command("queues", "Show how many messages wait for each stage on REENACT_BROKER, and its workers") { dead };
        command.SetAction(async (parsed, cancel) =>
        {
            var broker = new RabbitBroker(settings.Broker ?? throw SettingValues.Invalid(
                "Set REENACT_BROKER to see its queues. A server without one has their depths at /metrics."));
            var parked = await broker.ReadParkedAsync(cancel);
            if (parsed.GetValue(dead))
                ListDead(parked);
            else
                ListStages(await broker.SurveyAsync(cancel), parked.Count);
        });
        return command;
    }

    private static void ListStages(IEnumerable<StageQueues> stages, int dead)
    {
        Console.WriteLine($"{"stage",-15} {"waiting",8} {"workers",8}  waiting by lane");
        foreach (var (stage, waiting, workers) in stages)
            Console.WriteLine($"{stage,-15} {waiting.Sum(),8} {workers,8}  {string.Join(' ', waiting)}");
        Console.WriteLine($"{"dead letters",-15} {dead,8}");
    }

    private static void ListDead(List<ParkedMessage> messages)
    {
        foreach (var message in messages)
        {
            var body =
                System.Text.Encoding.UTF8.GetString(message.Body.AsSpan(0, Math.Min(message.Body.Length, LongestBodyShown)));
            Console.WriteLine($"{message.At.UtcDateTime:yyyy-MM-dd HH:mm:ss}Z  {message.Queue}  {message.Reason}".OnOneLine());
            Console.WriteLine($"    {string.Join(' ', body.OnOneLine().Split(' ', StringSplitOptions.RemoveEmptyEntries))}");
        }

        if (messages.Count == 0)
            Console.Error.WriteLine("No message has been set aside.");
    }
}
