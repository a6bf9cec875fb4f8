using Fastenshtein;
using Reenact.Contracts;
using Reenact.Tables;
using static Reenact.Contracts.BadInputException;

namespace Reenact.Cli;

/// <summary>A table of jobs, as a spreadsheet or a person saved it.</summary>
/// <param name="Warnings">Sentences about the table as a whole.</param>
internal sealed record JobTable(IReadOnlyList<JobRow> Rows, string Delimiter, IReadOnlyList<string> Warnings)
{
    public const string Photo = "photo", Output = "output";

    private const int MostRows = 10_000;

    // How far down a title and notes may push the header.
    private const int MostRowsAboveHeader = 100;

    private static readonly string[] Delimiters = [",", ";", "\t", "|"];
    private static readonly char[] WordBreaks = [' ', '_', '-', '#', '\u00a0', '\n', '\r'];

    private static IReadOnlyList<string> Columns { get; } = [Photo, Output, .. JobFields.All.Select(field => field.Name)];

    public static JobTable Read(string path)
    {
        List<string> warnings = [];
        var text = CsvText.Read(path, warnings);
        // The header is the row, under any delimiter, that names the most columns.
        var (delimiter, header) = Delimiters
            .SelectMany(each => CsvRecord.Parse(text, each).Take(MostRowsAboveHeader).Select(record => (each, record)))
            .Where(found => found.record.Cells.Any(cell => ColumnOf(cell) == Photo))
            .OrderByDescending(found => found.record.Cells.Count(cell => Columns.Contains(ColumnOf(cell)))).FirstOrDefault();
        if (header is null)
            throw InvalidOption($"{path} has no column named photo; start it with a header such as photo,action,output.");

        var names = Array.ConvertAll(header.Cells, ColumnOf);
        CheckColumns(path, names, warnings);
        var records = CsvRecord.Parse(text, delimiter).Where(record => record.Number > header.Number)
            .Where(record => !record.IsBlank && !record.Cells.Select(ColumnOf).SequenceEqual(names))
            .Take(MostRows + 1).ToList();
        if (records.Count is 0 or > MostRows)
            throw InvalidOption(records.Count == 0
                ? $"{path} has no rows under its header; add one for each job."
                : $"{path} has more rows than the limit of {MostRows}; split it.");
        if (records.Find(record => record.HasOpenQuote) is { } open)
            throw InvalidOption($"Row {open.Number} of {path} opens a quote that is never closed; close or remove it.");
        var folder = Path.GetDirectoryName(path) ?? "";
        return new([.. records.Select(record => RowOf(record, names, folder))], delimiter, warnings);
    }

    /// <summary>"End Pose", "end_pose" and "--end-pose" are one column.</summary>
    private static string ColumnOf(string heading) =>
        string.Join('-', heading.ToLowerInvariant().Split(WordBreaks, StringSplitOptions.RemoveEmptyEntries)) switch
        {
            "image" => Photo,
            "o" => Output,
            var name => name,
        };

    private static void CheckColumns(string path, string[] names, List<string> warnings)
    {
        foreach (var column in names.Where(name => name.Length > 0).CountBy(name => name))
        {
            var name = column.Key;
            if (Columns.Contains(name))
            {
                if (column.Value > 1)
                    throw InvalidOption($"{path} has the column {name} twice; keep one.");
                continue;
            }

            // Ignoring a misspelt column would make every video wrongly, while a column of notes does no harm.
            var meant = Columns.Except(names).FirstOrDefault(known =>
                name.StartsWith($"{known}-(", StringComparison.Ordinal)
                || Levenshtein.Distance(name, known) <= (name.Order().SequenceEqual(known.Order()) ? 2 : 1));
            if (meant is not null)
                throw InvalidOption($"{path} has a column {name.Quoted()}; name it {meant}, or something unlike that.");
            warnings.Add($"The column {name.Quoted()} is not an option of a job, so it was ignored.");
        }
    }

    private static JobRow RowOf(CsvRecord record, string[] names, string folder)
    {
        var cells = names.Zip(record.Cells).Where(cell => Columns.Contains(cell.First) && cell.Second.Length > 0).ToDictionary();
        var width = Array.FindLastIndex(names, name => name.Length > 0) + 1;
        var fault = record.Cells.Skip(width).Any(cell => cell.Length > 0)
            ? "The row has more cells than the header; put quotes round a value that holds a comma or a semicolon."
            : null;
        return new(record.Number, cells, folder, fault);
    }
}
