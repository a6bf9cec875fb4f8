using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Media;

/// <summary>The stored form of a chunk's layers, for a job whose only pictures are H.264.</summary>
internal static class YuvLayerChunk
{
    private const string FormatName = "yuv-layers";
    private const int FormatVersion = 1;

    // A layer's rectangle and the length of its runs.
    private const int LayerHeaderBytes = 5 * sizeof(int);

    public static void Write(BinaryWriter writer, int count, IEnumerable<YuvLayer> layers)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.Write(count);
        foreach (var (left, top, width, height, runs) in layers)
        {
            writer.Write(left);
            writer.Write(top);
            writer.Write(width);
            writer.Write(height);
            writer.WriteArray(runs.Span);
        }
    }

    /// <summary>Reads this format or a <see cref="LayerChunk"/>. A layer is valid only until the next is asked for.</summary>
    public static IEnumerable<YuvLayer> Read(BinaryReader reader) =>
        reader.HasHeader(FormatName) ? ReadOwn(reader) : YuvConverter.Convert(LayerChunk.Read(reader));

    private static IEnumerable<YuvLayer> ReadOwn(BinaryReader reader)
    {
        reader.ReadHeader(FormatName, FormatVersion);
        byte[] runs = [];
        for (var remaining = reader.ReadCount(LayerHeaderBytes); remaining > 0; remaining--)
        {
            var (left, top, width, height) = (ReadSide(reader), ReadSide(reader), ReadSide(reader), ReadSide(reader));
            var length = reader.ReadCount(1);
            if (runs.Length < length)
                runs = new byte[BitOperations.RoundUpToPowerOf2((uint)length)];
            reader.ReadExactly(runs.AsSpan(0, length));
            var layer = new YuvLayer(left, top, width, height, runs.AsMemory(0, length));
            layer.Check();
            yield return layer;
        }
    }

    private static int ReadSide(BinaryReader reader) =>
        reader.ReadInt32() is >= 0 and <= Limits.OutputSidePixels and var pixels && pixels % 2 == 0
            ? pixels
            : throw new InvalidDataException("A layer lies outside any frame.");
}
