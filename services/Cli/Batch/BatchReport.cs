using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using Reenact.Contracts;

namespace Reenact.Cli;

/// <summary>What became of one row.</summary>
/// <param name="Outputs">From the output folder.</param>
/// <param name="Options">As they were used; null for a row that was refused or skipped.</param>
internal sealed record RowResult(
    int Row, string Photo, IReadOnlyList<string> Outputs, string Status, JobOptions? Options, JobError? Error,
    IReadOnlyList<string> Warnings)
{
    public const string Skipped = "skipped", Ready = "ready";
}

/// <summary>Writes the results as a table that a spreadsheet opens as text.</summary>
internal static class BatchReport
{
    public const string FileName = "report.csv";

    /// <param name="delimiter">That of the table of jobs, since the same spreadsheet will open this.</param>
    public static async Task WriteAsync(Stream file, IEnumerable<RowResult> results, string delimiter)
    {
        // Excel reads UTF-8 only after a byte-order mark.
        await using var text = new StreamWriter(file, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true), leaveOpen: true);
        await using var table = new CsvWriter(
            text, new CsvConfiguration(CultureInfo.InvariantCulture) { Delimiter = delimiter == ";" ? ";" : "," });
        IEnumerable<string[]> lines = results.Select(result => (string[])
        [
            $"{result.Row}", result.Photo, string.Join(", ", result.Outputs), result.Status, result.Error?.Code ?? "",
            result.Error?.Message ?? string.Join(' ', result.Warnings),
        ]);
        foreach (var line in lines.Prepend(["row", "photo", "output", "status", "code", "message"]))
        {
            Array.ForEach(line, cell => table.WriteField(AsText(cell)));
            await table.NextRecordAsync();
        }
    }

    /// <summary>
    /// Guards against CSV injection. An apostrophe goes before whatever would start a formula: at the cell's start, and after
    /// each sign at which a spreadsheet that expects another delimiter would split it.
    /// </summary>
    private static string AsText(string cell)
    {
        var (text, startsCell) = (new StringBuilder(), true);
        foreach (var letter in cell.OnOneLine())
        {
            if (startsCell && letter is '=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠')
                text.Append('\'');
            text.Append(letter);
            startsCell = letter is ',' or ';' || (startsCell && (char.IsWhiteSpace(letter) || letter == '"'));
        }

        return text.ToString();
    }
}
