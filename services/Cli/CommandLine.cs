using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Text.Encodings.Web;
using System.Text.Json;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Cli;

/// <summary>The table of commands, and what they share.</summary>
internal static class CommandLine
{
    // The JSON goes to a terminal or a pipe, never into a page, so accents and quotes stay readable.
    private static readonly JsonSerializerOptions Json =
        new(JsonSerializerDefaults.Web) { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static Command Root(Settings settings) =>
        new("reenact", "One photo of a person and an action go in; a video of them doing it comes out.")
        {
            new HelpOption(),
            new VersionOption(),
            MakeCommand.Create(settings),
            BatchCommand.Create(settings),
            MotionCommand.Create(),
            AvatarCommand.Create(),
            InspectCommand.Create(),
            ActionsCommand.Create(),
            ServeCommand.Create(settings),
            WorkerCommand.Create(settings),
            JobsCommand.Create(settings),
            QueuesCommand.Create(settings),
            DoctorCommand.Create(settings),
            TrainCommand.Create(),
            EvalCommand.Create(),
            BenchCommand.Create(settings),
        };

    public static Task<int> RunAsync(string[] arguments, Settings settings, CancellationToken stop)
    {
        // No response files: a photo's name may start with @.
        var parsed = Root(settings).Parse(
            arguments is [] or ["help"] ? ["--help"] : arguments,
            new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        if (parsed.Errors.Count > 0)
            throw new BadInputException(ErrorCodes.InvalidOption, Explain(parsed));
        return parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }, stop);
    }

    public static Argument<string> Photo() =>
        new("photo") { Description = "A photo with one whole person in it, or a saved avatar" };

    /// <summary>Its text goes to the parser that every way of submitting a job shares.</summary>
    public static Option<string> Text(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static Option OptionFor(JobField field) => field.IsFlag
        ? new Option<bool>($"--{field.Name}") { Description = field.Description }
        : Text($"--{field.Name}", field.ValueName, field.Description);

    /// <summary>What was typed for one of a job's options, as it would be sent over HTTP.</summary>
    public static string? TextOf(ParseResult parsed, string name) =>
        JobFields.All.FirstOrDefault(field => field.Name == name) switch
        {
            null => null,
            { IsFlag: true } => parsed.GetValue<bool>($"--{name}") ? "true" : null,
            _ => parsed.GetValue<string>($"--{name}"),
        };

    public static Option<string> Output(string valueName, string description) =>
        new("--output", "-o") { HelpName = valueName, Description = description, Required = true };

    public static Option<string> DataFolder(string description) => new("--data")
    {
        HelpName = "DIR",
        Description = description,
        Required = true,
        Validators =
        {
            result =>
            {
                if (result.Tokens is [var folder] && !Directory.Exists(folder.Value))
                    result.AddError($"--data names {folder.Value}, which is not a folder");
            },
        },
    };

    public static Option<int> Whole(string name, string description, int byDefault, int least = 1) => new(name)
    {
        HelpName = "N",
        Description = description,
        DefaultValueFactory = _ => byDefault,
        CustomParser = result =>
        {
            if (!int.TryParse(result.Tokens[0].Value, out var value) || value < least)
                result.AddError($"{name} must be a whole number of at least {least}, not {result.Tokens[0].Value.Quoted()}");
            return value;
        },
    };

    public static void PrintJson<T>(T value) => Console.WriteLine(JsonSerializer.Serialize(value, Json));

    public static void PrintWarnings(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
            Console.Error.WriteLine($"Warning: {warning.OnOneLine()}");
    }

    private static string Explain(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var path = new List<string>();
        for (SymbolResult? result = parsed.CommandResult; result is CommandResult step; result = step.Parent)
            path.Insert(0, step.Command.Name);

        // An unknown option is taken for the photo when it comes first, which leaves the real photo unmatched.
        var strays = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens)
            .Select(token => token.Value).Where(value => value.StartsWith("--", StringComparison.Ordinal))
            .Concat(parsed.UnmatchedTokens);
        var cause = (strays.FirstOrDefault(), parsed.Errors[0].SymbolResult) switch
        {
            (['-', ..] option, _) => $"There is no option {option.Quoted()}",
            (var word, _) when command.Subcommands.Count > 0 =>
                $"{(word is null ? "A word is missing" : $"There is no command {word.Quoted()}")}: " +
                $"`{string.Join(' ', path)}` takes {string.Join(", ", command.Subcommands.Select(choice => choice.Name))}",
            ({ } word, _) => $"{word.Quoted()} was not expected here (put quotes round a value with spaces)",
            (_, ArgumentResult { Parent: CommandResult } missing) => $"No {missing.Argument.Name} was given",
            _ => parsed.Errors[0].Message.TrimEnd('.'),
        };
        return $"{cause}; see `{string.Join(' ', path)} --help`.";
    }
}
