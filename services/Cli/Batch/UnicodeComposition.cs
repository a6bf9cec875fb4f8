using System.Text;

namespace Reenact.Cli;

/// <summary>
/// Unicode normalisation. macOS spells an accented letter as the letter and a combining accent (NFD), and other systems
/// as one character (NFC). .NET converts them only with ICU, which Reenact does without, so the accents of European
/// languages are listed here.
/// </summary>
internal static class UnicodeComposition
{
    private static readonly (char Accent, string Letters, string Composed)[] Table =
    [
        ('\u0300', "aeiouAEIOU", "àèìòùÀÈÌÒÙ"), ('\u0301', "aeiouycnszAEIOUYCNSZ", "áéíóúýćńśźÁÉÍÓÚÝĆŃŚŹ"),
        ('\u0302', "aeiouAEIOU", "âêîôûÂÊÎÔÛ"), ('\u0303', "anoANO", "ãñõÃÑÕ"), ('\u0304', "aeiouAEIOU", "āēīōūĀĒĪŌŪ"),
        ('\u0306', "agиAGИ", "ăğйĂĞЙ"), ('\u0307', "ezEZI", "ėżĖŻİ"), ('\u0308', "aeiouyеAEIOUYЕ", "äëïöüÿёÄËÏÖÜŸЁ"),
        ('\u030a', "auAU", "åůÅŮ"), ('\u030b', "ouOU", "őűŐŰ"), ('\u030c', "cdenrstzCDENRSTZ", "čďěňřšťžČĎĚŇŘŠŤŽ"),
        ('\u0326', "stST", "șțȘȚ"), ('\u0327', "csCS", "çşÇŞ"), ('\u0328', "aeAE", "ąęĄĘ"),
    ];

    public static string Compose(string text) => Replaced(text, composes: true);

    public static string Decompose(string text) => Replaced(text, composes: false);

    private static string Replaced(string text, bool composes)
    {
        var result = new StringBuilder(text);
        foreach (var (accent, letters, composed) in Table)
        {
            foreach (var (decomposed, one) in letters.Zip(composed, (letter, one) => ($"{letter}{accent}", $"{one}")))
                result.Replace(composes ? decomposed : one, composes ? one : decomposed);
        }

        return result.ToString();
    }
}
