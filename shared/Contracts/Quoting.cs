namespace Reenact.Contracts;

internal static class Quoting
{
    // Long enough for any real value, short enough to leave the sentence readable.
    private const int LongestQuoteCharacters = 60;

    /// <summary>A user's value, as an error message repeats it.</summary>
    public static string Quoted(this string text) =>
        $"\"{(text.Length > LongestQuoteCharacters ? text[..LongestQuoteCharacters] + "..." : text).OnOneLine()}\"";

    /// <summary>Replaces line breaks and escape codes, which a file name may hold and a terminal would obey.</summary>
    public static string OnOneLine(this string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
