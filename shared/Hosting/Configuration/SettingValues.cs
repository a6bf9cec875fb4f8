using System.Globalization;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>Reads variables by kind. An empty one counts as unset, and an error never repeats what may be a secret.</summary>
internal sealed class SettingValues(Func<string, string?> variable)
{
    // Ten years: for ever, to a job, and far from overflowing a date.
    private const int MostSeconds = 10 * 365 * 24 * 3600;

    public static BadInputException Invalid(string message) => new(ErrorCodes.InvalidSetting, message);

    public string? Text(string name) => variable(name) is { Length: > 0 } value ? value : null;

    public string[] List(string name) =>
        Text(name)?.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [];

    /// <summary>Values that can travel in an HTTP header. A variable of only commas is a mistake, not an open door.</summary>
    public string[] Keys(string name)
    {
        var keys = List(name);
        return Text(name) is null || (keys.Length > 0 && keys.All(key => key.All(letter => letter is > ' ' and <= '~')))
            ? keys
            : throw Invalid($"{name} holds an empty key, a space or a letter beyond ASCII; `openssl rand -hex 24` makes a key.");
    }

    public int Whole(string name, int byDefault, int least, int most) => Text(name) switch
    {
        null => byDefault,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most => value,
        var text => throw Invalid($"{name} must be a whole number from {least} to {most}, not {text.Quoted()}."),
    };

    public int? Limit(string name) => Text(name) is null ? null : Whole(name, byDefault: 0, least: 1, int.MaxValue);

    public TimeSpan Seconds(string name, int byDefault, int least = 1) =>
        TimeSpan.FromSeconds(Whole(name, byDefault, least, MostSeconds));

    public Uri? Url(string name, string example, params string[] schemes) => Text(name) switch
    {
        null => null,
        var text when Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url) && schemes.Contains(url.Scheme)
            && url.Host.Length > 0 => url,
        _ => throw Invalid($"{name} must be a URL such as {example}, with any special letters in it percent-encoded."),
    };
}
