using System.Text.RegularExpressions;
using Reenact.Contracts;

namespace Reenact.Cli;

/// <summary>One job of a table.</summary>
/// <param name="Number">As a spreadsheet counts rows, from 1.</param>
/// <param name="Cells">Those that are not empty, by their columns.</param>
/// <param name="Folder">The table's, from which its files are named.</param>
/// <param name="Fault">Why its cells cannot be trusted, if so.</param>
internal sealed partial record JobRow(int Number, IReadOnlyDictionary<string, string> Cells, string Folder, string? Fault)
{
    public string? PhotoPath => Cells.TryGetValue(JobTable.Photo, out var name) ? Locate(name) : null;

    /// <summary>The paths of the photo and the other pictures.</summary>
    public IEnumerable<string> Pictures => ((string[])[JobFields.Back, JobFields.Mask, JobFields.EndPose, JobFields.Background])
        .Where(NamesFile).Select(Option).Append(PhotoPath).OfType<string>();

    /// <summary>The cell, or else a name from the photo's and the action's. It ends in .mp4 if nothing names a format.</summary>
    public string OutputName
    {
        get
        {
            static string Stem(string? path) => Path.GetFileNameWithoutExtension((path ?? "").Replace('\\', '/'));
            var doing = Cells.GetValueOrDefault("action") ?? (Cells.TryGetValue(JobFields.Motion, out var motion)
                ? Stem(motion)
                : $"{Cells.GetValueOrDefault("upper")}-{Cells.GetValueOrDefault("lower")}");
            var name = Cells.GetValueOrDefault(JobTable.Output)?.Replace('\\', '/')
                ?? NotAWord().Replace($"{Stem(Cells.GetValueOrDefault(JobTable.Photo))}-{doing}", "-").Trim('-');
            return Path.HasExtension(name) || Cells.ContainsKey(JobFields.Formats) ? name : $"{name}.mp4";
        }
    }

    /// <summary>An option as it would be typed after <c>make</c>, or null.</summary>
    public string? Option(string name)
    {
        if (!Cells.TryGetValue(name, out var text))
            return null;
        if (NamesFile(name))
            return Locate(text);
        // A spreadsheet may write a true minus sign.
        text = text.Replace('\u2212', '-');
        return WholeNumber().Match(text) is { Success: true } whole ? whole.Groups[1].Value : DecimalComma().Replace(text, ".");
    }

    private bool NamesFile(string column) =>
        Cells.TryGetValue(column, out var text) && JobFields.Files.Any(field => field.Name == column)
        && (column != JobFields.Background || !Backgrounds.IsWord(text));

    /// <summary>A table from Windows has backslashes, and macOS may spell an accent as two characters.</summary>
    private string Locate(string name)
    {
        if (File.Exists(Path.Combine(Folder, name)))
            return Path.Combine(Folder, name);
        var slashed = name.Replace('\\', '/');
        string[] spellings = [slashed, UnicodeComposition.Compose(slashed), UnicodeComposition.Decompose(slashed)];
        return spellings.Select(spelling => Path.Combine(Folder, spelling)).FirstOrDefault(File.Exists)
            ?? Path.Combine(Folder, name);
    }

    /// <summary>30.0 or 30,00, as a number column is saved. Three zeros may be thousands, so those are refused.</summary>
    [GeneratedRegex(@"^(-?[0-9]+)[.,]00?$")]
    private static partial Regex WholeNumber();

    /// <summary>In a number that fills the cell or follows a colon, as in 2,5 and walk:2,5.</summary>
    [GeneratedRegex(@"(?<=(^|:\s*)[0-9]*),(?=[0-9])")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"[^\p{L}\p{M}\p{N}_]+")]
    private static partial Regex NotAWord();
}
