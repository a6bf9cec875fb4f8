using System.Buffers;
using System.Runtime.InteropServices;
using K4os.Compression.LZ4;
using Reenact.Contracts;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Graphics;

/// <summary>The stored form of a chunk's layers: an LZ4 block a frame, so that only a frame at a time is in memory.</summary>
internal static class LayerChunk
{
    private const string FormatName = "layers";
    private const int FormatVersion = 1;

    // A layer's rectangle and the length of its block.
    private const int LayerHeaderBytes = 5 * sizeof(int);

    // LZ4 cannot shrink anything further than this.
    private const int BestCompression = 256;

    public static void Write(BinaryWriter writer, int count, IEnumerable<Layer> layers)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.Write(count);
        foreach (var (left, top, picture) in layers)
        {
            var pixels = MemoryMarshal.AsBytes(picture.Pixels.AsSpan(0, picture.Width * picture.Height));
            var block = ArrayPool<byte>.Shared.Rent(LZ4Codec.MaximumOutputSize(pixels.Length));
            writer.Write(left);
            writer.Write(top);
            writer.Write(picture.Width);
            writer.Write(picture.Height);
            writer.WriteArray<byte>(block.AsSpan(0, LZ4Codec.Encode(pixels, block)));
            ArrayPool<byte>.Shared.Return(block);
        }
    }

    /// <summary>Reads each layer as it is asked for. They share one buffer, so a layer is valid only until the next.</summary>
    public static IEnumerable<Layer> Read(BinaryReader reader)
    {
        reader.ReadHeader(FormatName, FormatVersion);
        Rgba32[] pixels = [];
        for (var remaining = reader.ReadCount(LayerHeaderBytes); remaining > 0; remaining--)
        {
            var (left, top, width, height) = (ReadSide(reader), ReadSide(reader), ReadSide(reader), ReadSide(reader));
            if ((long)width * height * sizeof(uint) > BestCompression * (reader.BaseStream.Length - reader.BaseStream.Position))
                throw new InvalidDataException("A layer is larger than its file could hold.");
            if (pixels.Length < width * height)
                pixels = new Rgba32[BitOperations.RoundUpToPowerOf2((uint)(width * height))];
            ReadBlock(reader, MemoryMarshal.AsBytes(pixels.AsSpan(0, width * height)));
            yield return new(left, top, new(width, height, pixels));
        }
    }

    private static int ReadSide(BinaryReader reader) =>
        reader.ReadInt32() is >= 0 and <= Limits.OutputSidePixels and var pixels
            ? pixels
            : throw new InvalidDataException("A layer lies outside any frame.");

    private static void ReadBlock(BinaryReader reader, Span<byte> pixels)
    {
        var length = reader.ReadCount(1);
        var block = ArrayPool<byte>.Shared.Rent(length);
        reader.ReadExactly(block.AsSpan(0, length));
        var decoded = LZ4Codec.Decode(block.AsSpan(0, length), pixels);
        ArrayPool<byte>.Shared.Return(block);
        if (decoded != pixels.Length)
            throw new InvalidDataException("A layer's pixels don't fill its rectangle.");
    }
}
