namespace Reenact.Contracts;

internal static class Words
{
    /// <summary>The runs of letters and digits, in lower case. Actions are both named and found by these.</summary>
    public static string[] In(string text) =>
        string.Concat(text.Select(letter => char.IsLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
