using System.Globalization;
using Reenact.Contracts;
using Reenact.Tables;

namespace Reenact.Lab;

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

/// <summary>Reads a data set's tables, also after a spreadsheet has saved them with semicolons or tabs.</summary>
internal static class CsvTable
{
    /// <param name="fileName">What errors call it.</param>
    public static List<CsvRow> Read(string path, string fileName) => Parse(CsvText.Read(path, warnings: []), fileName);

    public static List<CsvRow> Parse(string text, string fileName)
    {
        // Excel takes a first line such as sep=; for the delimiter's name.
        IEnumerable<CsvRecord> Records(string delimiter) => CsvRecord.Parse(text, delimiter, hasComments: true)
            .Where(record => !record.IsBlank && !record.Cells[0].StartsWith("sep=", StringComparison.Ordinal));
        var records = Records(((string[])[",", ";", "\t"]).MaxBy(mark => Records(mark).FirstOrDefault()?.Cells.Length)!).ToList();
        if (records.Find(record => record.HasOpenQuote) is { } open)
            throw new CsvRow(fileName, open.Number, new Dictionary<string, string>()).Error("a quote is not closed; close it");
        return [.. records.Skip(1).Select(record =>
        {
            var cells = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
            foreach (var (column, heading) in records[0].Cells.Index())
                cells.TryAdd(heading.Replace(' ', '_'), record.Cells.ElementAtOrDefault(column) ?? "");
            return new CsvRow(fileName, record.Number, cells);
        })];
    }
}
