using System.Globalization;

namespace Reenact.Contracts;

/// <summary>The values of <see cref="JobOptions.Background"/>: one of these words, or a colour as #rrggbb.</summary>
internal static class Backgrounds
{
    public const string Studio = "studio";
    public const string Photo = "photo";
    public const string Transparent = "transparent";

    /// <summary>The picture that came with the job.</summary>
    public const string File = "file";

    public const string Choices = "studio, photo, transparent, a colour such as #00b140, or a picture";

    /// <summary>Whether text on a command line is a value of its own rather than the name of a file.</summary>
    public static bool IsWord(string text) =>
        text.Trim().ToLowerInvariant() is Studio or Photo or Transparent || (text is ['#', ..] && !Path.HasExtension(text));

    /// <returns>Red, green and blue from 0 to 255, or null if the background is not a colour.</returns>
    public static Vector3? ColourOf(string background) =>
        background is ['#', _, _, _, _, _, _]
        && int.TryParse(background.AsSpan(1), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var rgb)
            ? new(rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff)
            : null;

    public static string Parse(string text) => text.Trim().ToLowerInvariant() switch
    {
        var word and (Studio or Photo or Transparent) => word,
        ['#', var red, var green, var blue] when $"#{red}{red}{green}{green}{blue}{blue}" is var full
            && ColourOf(full) is not null => full,
        var colour when ColourOf(colour) is not null => colour,
        _ => throw new BadInputException(ErrorCodes.InvalidOption, $"--background must be {Choices}, not {text.Quoted()}."),
    };
}
