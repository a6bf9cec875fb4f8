using System.Globalization;
using Microsoft.VisualBasic.FileIO;
using Reenact.Contracts;

namespace Reenact.Motion;

/// <summary>One row of a table, by column name. Its errors name the file and the line.</summary>
internal sealed record CsvRow(string FileName, long Line, IReadOnlyDictionary<string, string> Cells)
{
    public bool Has(string column) => Cells.GetValueOrDefault(column) is { Length: > 0 };

    public string Text(string column) => Cells.GetValueOrDefault(column) ?? throw Error($"there is no {column} column; add it");

    public float Number(string column) =>
        float.TryParse(Text(column), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && float.IsFinite(value)
            ? value
            : throw Error($"{column} is \"{Text(column)}\"; write a number there");

    public BadInputException Error(string fault) => new(ErrorCodes.InvalidMotion, $"{FileName}, line {Line}: {fault}.");
}

/// <summary>Reads the corpus's tables, also after a spreadsheet has saved them with semicolons or tabs.</summary>
internal static class CsvTable
{
    public static List<CsvRow> Read(Stream stream, string fileName)
    {
        using var parser = new TextFieldParser(stream) { CommentTokens = ["#", "sep="] };
        var firstLine = parser.PeekChars(int.MaxValue) ?? "";
        parser.SetDelimiters(",;\t".MaxBy(mark => firstLine.Count(letter => letter == mark)).ToString());
        var rows = new List<CsvRow>();
        try
        {
            var header = parser.ReadFields() ?? [];
            for (var line = parser.LineNumber; parser.ReadFields() is { } fields; line = parser.LineNumber)
            {
                var cells = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
                for (var column = 0; column < header.Length; column++)
                    cells.TryAdd(header[column].Replace(' ', '_'), fields.ElementAtOrDefault(column) ?? "");
                if (fields.Any(field => field.Length > 0))
                    rows.Add(new(fileName, line, cells));
            }
        }
        catch (MalformedLineException error)
        {
            throw new BadInputException(
                ErrorCodes.InvalidMotion, $"{fileName}, line {error.LineNumber}: a quote is not closed; close it.");
        }

        return rows;
    }
}
