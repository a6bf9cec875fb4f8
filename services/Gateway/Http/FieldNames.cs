using System.Text.RegularExpressions;
using Reenact.Contracts;

namespace Reenact.Gateway;

/// <summary>Messages are written for the command line. Over HTTP, <c>--fps</c> is the field fps.</summary>
internal static partial class FieldNames
{
    private const string ListCommand = "`reenact actions`", ListRoute = "GET /v1/actions";

    public static string ForApi(string message) => Option().Replace(message, found => Find(found) switch
    {
        null => found.Value,
        var field when found.Groups["value"].Value is [_, ..] value && IsValueOf(field, value) => $"{field.Name}={value}",
        var field => $"{(found.Index == 0 ? "The" : "the")} field {field.Name}{found.Groups["rest"].Value}",
    }).Replace(ListCommand, ListRoute, StringComparison.Ordinal);

    /// <summary>Undoes <see cref="ForApi(string)"/>, for a command that works through a server.</summary>
    public static string ForCommandLine(string message) => Field().Replace(message, found => Find(found) is { } field
        ? $"--{field.Name}{(found.Value.EndsWith('=') ? " " : "")}"
        : found.Value).Replace(ListRoute, ListCommand, StringComparison.Ordinal);

    public static JobError? ForApi(JobError? error) => error is null ? null : error with { Message = ForApi(error.Message) };

    private static JobField? Find(Match found) => JobFields.All.FirstOrDefault(field => field.Name == found.Groups["name"].Value);

    private static bool IsValueOf(JobField field, string value) =>
        char.IsAsciiDigit(value[0]) || field.ValueName.Split('|').Contains(value);

    // What is in quotes is the user's own text, and is passed over.
    [GeneratedRegex(
        "\"[^\"]*\"|(?<![^ (])--(?<name>[a-z]+(-[a-z]+)*)(?![\\w-]|\\.\\w)(?<rest> (?<value>\\d+([.x]\\d+)?|[a-z]+)\\b)?")]
    private static partial Regex Option();

    [GeneratedRegex("\"[^\"]*\"|\\b[Tt]he field (?<name>[a-z]+(-[a-z]+)*)|(?<![^ (])(?<name>[a-z]+)=")]
    private static partial Regex Field();
}
