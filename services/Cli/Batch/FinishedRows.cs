using System.Security.Cryptography;
using System.Text.Json;
using Reenact.Contracts;

namespace Reenact.Cli;

/// <summary>
/// Remembers in the output folder which rows are done. A row is known by its options, its files' contents and its outputs'
/// sizes, so it may move in the table, and is made again if any of those change.
/// </summary>
internal sealed class FinishedRows(string folder)
{
    private readonly string _path = Path.Combine(folder, ".reenact-finished");
    private HashSet<string>? _marks;

    /// <summary>Reads the input files, and leaves each at its start.</summary>
    public static string Fingerprint(OutputSet outputs)
    {
        static string HashOf(Stream file)
        {
            if (!file.CanSeek)
                return Guid.NewGuid().ToString();
            var hash = Convert.ToHexString(SHA256.HashData(file));
            file.Position = 0;
            return hash;
        }

        var request = outputs.Request;
        var parts = JobFields.Texts.Where(field => request.Option(field.Name) is not null)
            .Select(field => $"{field.Name}={request.Option(field.Name)}")
            .Concat(request.Files.Select(file => $"{file.Key}@{HashOf(file.Value.Content)}"))
            .Append(Convert.ToHexString(SHA256.HashData(request.Photo)));
        return JsonSerializer.Serialize(parts.Order(StringComparer.Ordinal));
    }

    public bool Has(string fingerprint, OutputSet outputs) =>
        outputs.Paths.All(File.Exists)
        && (_marks ??= File.Exists(_path) ? [.. File.ReadLines(_path)] : []).Contains(Mark(fingerprint, outputs));

    // The line break comes first, in case an earlier run died in the middle of a line.
    public void Add(string fingerprint, OutputSet outputs) => File.AppendAllText(_path, $"\n{Mark(fingerprint, outputs)}");

    private string Mark(string fingerprint, OutputSet outputs) => Convert.ToHexStringLower(SHA256.HashData(
        JsonSerializer.SerializeToUtf8Bytes(outputs.Paths
            .Select(path => $"{Path.GetRelativePath(folder, path)} {new FileInfo(path).Length}").Prepend(fingerprint))));
}
