using System.CommandLine;
using Reenact.Motion;

namespace Reenact.Cli;

internal static class ActionsCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json")
        {
            Description = "Print each action's name, description, aliases, group and models as JSON",
        };
        var command = new Command("actions", "List the actions") { json };
        command.SetAction(parsed =>
        {
            var catalogue = MotionStage.Catalogue;
            if (parsed.GetValue(json))
            {
                CommandLine.PrintJson(catalogue);
                return;
            }

            var width = catalogue.Max(action => action.Name.Length);
            foreach (var action in catalogue)
                Console.WriteLine($"{action.Name.PadRight(width)}  {action.Description}");
        });
        return command;
    }
}
