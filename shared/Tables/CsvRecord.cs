using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Reenact.Tables;

/// <summary>One row of a CSV file, with its cells trimmed. Every table that we read is parsed here.</summary>
/// <param name="Number">Counted from 1, as a spreadsheet shows it.</param>
/// <param name="HasOpenQuote">Whether it opens a quote that is never closed, and so has swallowed the rows below.</param>
internal sealed record CsvRecord(int Number, string[] Cells, bool HasOpenQuote)
{
    public bool IsBlank => Cells.All(cell => cell.Length == 0);

    /// <param name="hasComments">Whether a line that starts with # counts as blank.</param>
    public static IEnumerable<CsvRecord> Parse(string text, string delimiter, bool hasComments = false)
    {
        using var parser = new CsvParser(new StringReader(text), new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            IgnoreBlankLines = false,
            AllowComments = hasComments,
            // A quote inside a cell is taken as it stands, as spreadsheets do.
            BadDataFound = null,
            TrimOptions = TrimOptions.Trim,
        });
        while (parser.Read())
        {
            var raw = parser.RawRecord.TrimEnd();
            yield return new(
                parser.Row, Array.ConvertAll(parser.Record!, cell => cell.Trim().Trim('\u200b')),
                raw.AsSpan().ContainsAny('\n', '\r') && raw.Count('"') % 2 == 1);
        }
    }
}
