using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using MassTransit.Serialization;
using Reenact.Cli;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.EndToEnd.Tests;

/// <summary>What other programs are written against. The OpenAPI document is pinned in the service's tests.</summary>
public partial class ReleasedSurfaceTests
{
    [Fact]
    public void Every_command_keeps_the_arguments_options_choices_and_defaults_that_its_help_shows() =>
        Snapshot.Holds("commands", HelpOf(CommandLine.Root(Settings.From(_ => null)), []));

    [Fact]
    public void Every_message_keeps_its_exchange_and_its_JSON()
    {
        static object Example(Type type) =>
            type == typeof(JobId) ? JobId.From(Golden.FinishedJob)!
            : type == typeof(int) ? 7
            : type == typeof(string) ? "text"
            : type.GetConstructors()[0].Invoke(
                [.. type.GetConstructors()[0].GetParameters().Select(parameter => Example(parameter.ParameterType))]);
        var messages = typeof(IJobMessage).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IJobMessage)));

        Snapshot.Holds("messages", messages.SelectMany(type => Snapshot.Flatten(
            Queues.ExchangeOf(type), JsonSerializer.SerializeToNode(Example(type), SystemTextJsonMessageSerializer.Options))));
    }

    [Fact]
    public void Every_stage_keeps_its_queue() => Snapshot.Holds("queues", Queues.MessagesByStage.SelectMany(stage =>
        stage.Value.Select(message => $"{Queues.Of(stage.Key)} takes {Queues.ExchangeOf(message)}")));

    /// <summary>The help's first column and its defaults. The descriptions may be reworded.</summary>
    private static IEnumerable<string> HelpOf(Command root, string[] path)
    {
        using var help = new StringWriter();
        var parsed = root.Parse([.. path, "--help"]);
        parsed.Invoke(new() { Output = help });
        var name = string.Join(' ', path.Prepend(root.Name));
        var entries = Entry().Matches($"{help}".Split("Usage:")[1]).SelectMany(entry =>
            entry.Groups["name"].Captures.SelectMany(spelling =>
                entry.Groups["values"].Value.Split('|').Select(value => $"{name}: {spelling} {value}".TrimEnd())
                    .Concat(entry.Groups["default"].Captures.Select(value => $"{name}: {spelling} defaults to {value}"))));
        return entries.Concat(parsed.CommandResult.Command.Subcommands.SelectMany(next => HelpOf(root, [.. path, next.Name])));
    }

    [GeneratedRegex(
        @"^  (?!reenact )((?<name>[^\s,]+)(, )?)+( <(?<values>[^>]+)>)?( .*?)?(\[default: (?<default>[^\] ]+)\])?$",
        RegexOptions.Multiline | RegexOptions.ExplicitCapture)]
    private static partial Regex Entry();
}
