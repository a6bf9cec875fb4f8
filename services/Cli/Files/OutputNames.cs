using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Reenact.Contracts;

namespace Reenact.Cli;

/// <summary>The name of each format's, take's and frame's file, from the names that the user gave.</summary>
internal static partial class OutputNames
{
    public const string Extensions = ".mp4, .webm, .mov, .gif, .webp, .png, .zip, .m3u8, .jpg, .glb or .bvh";

    public static List<(string Path, OutputFormat Format)> WithFormats(IReadOnlyList<string> paths, string? formats)
    {
        static OutputFormat? FormatOf(string path) =>
            Path.GetExtension(path) is var extension && extension.Equals(".hls", StringComparison.OrdinalIgnoreCase)
                ? null
                : OutputFormat.Named(extension);

        List<(string Path, OutputFormat Format)> named = [];
        foreach (var path in paths.DistinctBy(path => path.Length == 0 ? path : Path.GetFullPath(path)))
        {
            if (FormatOf(path) is { } format)
            {
                named.Add((path, format));
                continue;
            }

            // A folder or an empty name has a sentence of its own.
            OutputFile.Check(path);
            if (formats is null || paths.Count > 1 || Path.HasExtension(path))
                throw new BadInputException(
                    ErrorCodes.InvalidOption,
                    $"The output {path} is not in a format that Reenact writes; end its name in {Extensions}.");
        }

        var more = formats is null ? [] : OutputFormat.Parse(formats).Except(named.Select(each => each.Format)).ToList();
        named.AddRange(more.Select(
            format => (Path.ChangeExtension(paths[0], format == OutputFormat.Png ? ".png" : format.Extension), format)));
        return named;
    }

    /// <summary>A take's number goes before the extension, or before a frame's number, which editors look for last.</summary>
    /// <param name="take">From 0.</param>
    public static string OfTake(string path, int take, int takes)
    {
        if (takes == 1)
            return path;
        return IsPng(path) && FramePattern().Match(path) is { Success: true } frame
            ? path.Insert(frame.Index, $"{take + 1}-")
            : path.Insert(path.Length - Path.GetExtension(path).Length, $"-{take + 1}");
    }

    public static string Frame(string sequence, int number) => FramePattern().IsMatch(sequence)
        ? FramePattern().Replace(sequence, pattern => number.ToString($"D{pattern.Groups[1].Value}", null))
        : sequence.Insert(sequence.Length - ".png".Length, $"-{number:D5}");

    /// <summary>Browsers read a playlist's entries as URLs and other players as paths, so the name must suit both.</summary>
    public static string MediaBeside(string playlist)
    {
        var stem = Path.GetFileNameWithoutExtension(playlist);
        var plain = string.Concat(stem.Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-' ? letter : '_'));
        var hash = SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(stem));
        var mark = plain == stem ? "" : $"-{Convert.ToHexStringLower(hash, 0, 4)}";
        return Path.Combine(Path.GetDirectoryName(playlist) ?? "", $"{plain}{mark}.hls.ts");
    }

    public static bool IsPng(string path) => path.EndsWith(".png", StringComparison.OrdinalIgnoreCase);

    /// <summary>%d or %04d in a file's name, as FFmpeg and editors write a frame's number.</summary>
    [GeneratedRegex(@"%(?:0([1-9]))?d(?=[^/\\]*$)")]
    private static partial Regex FramePattern();
}
