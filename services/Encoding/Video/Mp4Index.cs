using System.Buffers.Binary;

namespace Reenact.Encoding;

/// <summary>Reads an MP4's or a MOV's own index, which takes a fraction of the time that starting FFprobe does.</summary>
internal static class Mp4Index
{
    private const int HeaderBytes = 8;

    /// <returns>How many frames the first track has, or 0 if the file is cut off or has no index.</returns>
    public static int FrameCount(Stream file)
    {
        var (boxes, end) = (Boxes(file, 0, file.Length), file.Length);
        if (boxes.Count == 0 || boxes[^1].End != end)
            return 0;
        foreach (var name in (string[])["moov", "trak", "mdia", "minf", "stbl", "stsz"])
        {
            var (found, start, stop) = boxes.Find(box => box.Name == name);
            if (found is null)
                return 0;
            file.Position = start;
            boxes = name == "stsz" ? boxes : Boxes(file, start, stop);
        }

        // A version and a common size come before the count.
        Span<byte> table = stackalloc byte[3 * sizeof(int)];
        file.ReadExactly(table);
        return BinaryPrimitives.ReadInt32BigEndian(table[^sizeof(int)..]);
    }

    private static List<(string Name, long Start, long End)> Boxes(Stream file, long from, long to)
    {
        var (boxes, header) = (new List<(string, long, long)>(), new byte[2 * HeaderBytes]);
        while (from + HeaderBytes <= to)
        {
            file.Position = from;
            file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
            // A size of 1 says that one of 64 bits follows.
            var isLarge = BinaryPrimitives.ReadUInt32BigEndian(header) == 1;
            var size = isLarge
                ? BinaryPrimitives.ReadInt64BigEndian(header.AsSpan(HeaderBytes))
                : BinaryPrimitives.ReadUInt32BigEndian(header);
            if (size < HeaderBytes)
                break;
            boxes.Add((System.Text.Encoding.ASCII.GetString(header, 4, 4), from + HeaderBytes * (isLarge ? 2 : 1), from + size));
            from += size;
        }

        return boxes;
    }
}
