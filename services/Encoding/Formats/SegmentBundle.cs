using Reenact.Contracts;
using Reenact.Media;

namespace Reenact.Encoding;

/// <summary>
/// The stored form of a chunk in several formats: files whose extension is their format's name. As one artifact, they are
/// all there or all made again.
/// </summary>
internal static class SegmentBundle
{
    private const string FormatName = "segments";
    private const int FormatVersion = 1;
    private const int BlockBytes = 1 << 16;

    public static async Task WriteAsync(ScratchFolder folder, Stream output, CancellationToken cancel)
    {
        using var writer = new BinaryWriter(output, System.Text.Encoding.UTF8, leaveOpen: true);
        var paths = Directory.GetFiles(folder.Root);
        writer.WriteHeader(FormatName, FormatVersion);
        writer.Write(paths.Length);
        foreach (var path in paths.Order(StringComparer.Ordinal))
        {
            await using var part = File.OpenRead(path);
            writer.Write(Path.GetExtension(path)[1..]);
            writer.Write(part.Length);
            await part.CopyToAsync(output, cancel);
        }
    }

    /// <summary>Goes through one format's parts in order. Each is given as a way to copy it, valid until the next.</summary>
    public static IEnumerable<Action<Stream>> PartsOf(Stream bundle, OutputFormat format)
    {
        using var reader = new BinaryReader(bundle, System.Text.Encoding.UTF8, leaveOpen: true);
        reader.ReadHeader(FormatName, FormatVersion);
        for (var remaining = reader.ReadCount(sizeof(long)); remaining > 0; remaining--)
        {
            var (name, length, start) = (reader.ReadSentence(), reader.ReadInt64(), bundle.Position);
            if (length < 0 || length > bundle.Length - start)
                throw new InvalidDataException("The segments are cut off or damaged.");
            if (name == format.Name)
                yield return target => Copy(bundle, target, length);
            bundle.Position = start + length;
        }
    }

    private static void Copy(Stream source, Stream target, long length)
    {
        var block = new byte[Math.Min(length, BlockBytes)];
        for (; length > 0; length -= block.Length)
        {
            var part = block.AsSpan(0, (int)Math.Min(length, block.Length));
            source.ReadExactly(part);
            target.Write(part);
        }
    }
}
