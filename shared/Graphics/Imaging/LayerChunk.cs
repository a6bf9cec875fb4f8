using System.Runtime.InteropServices;
using K4os.Compression.LZ4;
using Reenact.Contracts;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Graphics;

/// <summary>
/// The stored form of a chunk's layers. Each frame is one block of <see cref="RunLengthEncoding"/>, so that only a
/// frame at a time is in memory.
/// </summary>
internal static class LayerChunk
{
    private const string FormatName = "layers";

    private const int FormatVersion = 2;

    // Version 1 has LZ4 blocks, which cannot expand by more than this.
    private const int BestLz4Ratio = 256;

    // A layer's rectangle and the length of its block.
    private const int LayerHeaderBytes = 5 * sizeof(int);

    public static void Write(BinaryWriter writer, int count, IEnumerable<Layer> layers)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.Write(count);
        foreach (var (left, top, picture) in layers)
        {
            writer.Write(left);
            writer.Write(top);
            writer.Write(picture.Width);
            writer.Write(picture.Height);
            var pixels = picture.Pixels.AsSpan(0, picture.Width * picture.Height);
            RunLengthEncoding.Write(writer, MemoryMarshal.Cast<Rgba32, uint>(pixels));
        }
    }

    /// <summary>Reads each layer as it is asked for. They share one buffer, so a layer is valid only until the next.</summary>
    public static IEnumerable<Layer> Read(BinaryReader reader)
    {
        var version = reader.ReadHeader(FormatName, FormatVersion);
        Rgba32[] pixels = [];
        for (var remaining = reader.ReadCount(LayerHeaderBytes); remaining > 0; remaining--)
        {
            var (left, top, width, height) = (ReadSide(reader), ReadSide(reader), ReadSide(reader), ReadSide(reader));
            var (count, length) = (width * height, reader.ReadCount(1));
            var block = FrameArrayPool<byte>.Rent(length);
            reader.ReadExactly(block.AsSpan(0, length));
            var fits = version > 1
                ? RunLengthEncoding.Count(block.AsSpan(0, length)) == count
                : count * sizeof(uint) <= BestLz4Ratio * (long)length;
            if (!fits)
                throw Unfilled();
            if (pixels.Length < count)
                pixels = new Rgba32[BitOperations.RoundUpToPowerOf2((uint)count)];
            if (version > 1)
                RunLengthEncoding.Read(block.AsSpan(0, length), MemoryMarshal.Cast<Rgba32, uint>(pixels.AsSpan(0, count)));
            else if (LZ4Codec.Decode(block.AsSpan(0, length), MemoryMarshal.AsBytes(pixels.AsSpan(0, count))) != 4 * count)
                throw Unfilled();
            FrameArrayPool<byte>.Return(block);
            yield return new(left, top, new(width, height, pixels));
        }
    }

    private static int ReadSide(BinaryReader reader) =>
        reader.ReadInt32() is >= 0 and <= Limits.OutputSidePixels and var pixels
            ? pixels
            : throw new InvalidDataException("A layer lies outside any frame.");

    private static InvalidDataException Unfilled() => new("A layer's pixels don't fill its rectangle.");
}
