using System.Text;
using static Reenact.Contracts.BadInputException;

namespace Reenact.Tables;

/// <summary>A table's text, in whichever encoding a spreadsheet saved it.</summary>
internal static class CsvText
{
    private const int MostMegabytes = 10;
    private const char Unreadable = '\uFFFD';

    /// <param name="warnings">Gains a sentence if the encoding had to be guessed.</param>
    public static string Read(string path, ICollection<string> warnings)
    {
        var bytes = ReadBytes(path);
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xd0, 0xcf, 0x11, 0xe0, ..])
            throw InvalidOption($"{path} is a workbook; save its sheet as CSV.");
        string text;
        try
        {
            // A byte-order mark overrides this guess. Without one, UTF-16 shows by the zero beside each Latin letter.
            System.Text.Encoding guess = bytes switch
            {
                [not 0, 0, ..] => new UnicodeEncoding(bigEndian: false, byteOrderMark: false),
                [0, not 0, ..] => new UnicodeEncoding(bigEndian: true, byteOrderMark: false),
                _ => new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true),
            };
            using var reader = new StreamReader(new MemoryStream(bytes), guess, detectEncodingFromByteOrderMarks: true);
            text = reader.ReadToEnd();
        }
        catch (DecoderFallbackException)
        {
            // Letters that are whole in UTF-8 would be garbled by any other reading.
            var lossy = System.Text.Encoding.UTF8.GetString(bytes);
            if (lossy.Count(letter => letter > 127) >= 2 * lossy.Count(Unreadable))
                throw InvalidOption(
                    $"Line {1 + lossy.AsSpan(0, lossy.IndexOf(Unreadable)).Count('\n')} of {path} is not in UTF-8, " +
                    "as the rest is; retype it, and save the table as CSV UTF-8.");
            text = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
            warnings.Add($"{path} was read as Windows-1252; if its accents look wrong, save it as CSV UTF-8.");
        }

        // DOS ends a text file with Ctrl-Z.
        text = text.TrimEnd('\0', '\x1a').Replace("\uFEFF", "", StringComparison.Ordinal);
        return text.Contains('\0') ? throw InvalidOption($"{path} is not a text file; save the table as CSV.") : text;
    }

    private static byte[] ReadBytes(string path)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            var bytes = new byte[Math.Min(file.CanSeek ? file.Length : long.MaxValue, MostMegabytes << 20) + 1];
            var count = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return count < bytes.Length
                ? bytes[..count]
                : throw InvalidOption($"{path} is larger than the limit of {MostMegabytes} MB; split it.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw InvalidOption(
                Directory.Exists(path) ? $"{path} is a folder; name a CSV file in it."
                : File.Exists(path) ? $"{path} cannot be read; close it in other programs, and check its permissions."
                : $"{path} does not exist; check the table's name and folder.");
        }
    }
}
