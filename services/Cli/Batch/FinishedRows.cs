using System.Security.Cryptography;
using System.Text.Json;
using Reenact.Contracts;

namespace Reenact.Cli;

/// <summary>
/// Remembers in the output folder which rows are done. A row is known by its options, its files' and models' contents and its
/// outputs' sizes, so it may move in the table, and is made again if any of those change.
/// </summary>
/// <param name="models">The paths of the user's own, in the order in which they replace each other.</param>
internal sealed class FinishedRows(string folder, IReadOnlyList<string> models)
{
    private readonly string _path = Path.Combine(folder, ".reenact-finished");
    private HashSet<string>? _marks;
    private string[]? _models;

    /// <summary>Reads the input files, and leaves each at its start.</summary>
    public string Fingerprint(OutputSet outputs)
    {
        var request = outputs.Request;
        var parts = JobFields.Texts.Where(field => request.Option(field.Name) is not null)
            .Select(field => $"{field.Name}={request.Option(field.Name)}")
            .Concat(request.Files.Select(file => $"{file.Key}@{HashOf(file.Value.Content)}"))
            .Concat(_models ??= [.. models.Select((path, index) => $"model {index}@{HashOf(path)}")])
            .Append(Convert.ToHexString(SHA256.HashData(request.Photo)));
        return JsonSerializer.Serialize(parts.Order(StringComparer.Ordinal));
    }

    public bool Has(string fingerprint, OutputSet outputs) =>
        outputs.Paths.All(File.Exists)
        && (_marks ??= File.Exists(_path) ? [.. File.ReadLines(_path)] : []).Contains(Mark(fingerprint, outputs));

    // The line break comes first, in case an earlier run died in the middle of a line.
    public void Add(string fingerprint, OutputSet outputs) => File.AppendAllText(_path, $"\n{Mark(fingerprint, outputs)}");

    private static string HashOf(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            return HashOf(file);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The job that needs it says what is wrong.
            return "unreadable";
        }
    }

    private static string HashOf(Stream file)
    {
        if (!file.CanSeek)
            return Guid.NewGuid().ToString();
        var hash = Convert.ToHexString(SHA256.HashData(file));
        file.Position = 0;
        return hash;
    }

    private string Mark(string fingerprint, OutputSet outputs) => Convert.ToHexStringLower(SHA256.HashData(
        JsonSerializer.SerializeToUtf8Bytes(outputs.Paths
            .Select(path => $"{Path.GetRelativePath(folder, path)} {new FileInfo(path).Length}").Prepend(fingerprint))));
}
