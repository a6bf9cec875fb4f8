using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Reenact.Contracts;

namespace Reenact.Graphics;

/// <summary>
/// Run-length encoding (RLE) of a layer's pixels, in three kinds of run: empty, which takes no room; shadow, which has only
/// alpha; and colour. A photo's pixels don't repeat, so a general compressor gains little more, at several times the cost.
/// </summary>
internal static class RunLengthEncoding
{
    private const uint ColourBits = 0xffffff;
    private const int AlphaShift = 24;

    // Each run starts with how many pixels are empty, shadow and colour, in that order.
    private const int HeaderBytes = 3 * sizeof(int);

    // Shorter stretches without colour stay in a run of colour, which limits the number of headers.
    private const int ShortestBreak = 4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(BinaryWriter writer, ReadOnlySpan<uint> pixels)
    {
        var block = FrameArrayPool<byte>.Rent(pixels.Length * (sizeof(uint) + HeaderBytes / 2) + 2 * HeaderBytes);
        var length = 0;
        while (!pixels.IsEmpty)
        {
            var empty = pixels.IndexOfAnyExcept(0u) is >= 0 and var first ? first : pixels.Length;
            pixels = pixels[empty..];
            var alphas = block.AsSpan(length + HeaderBytes);
            var shadow = 0;
            for (; shadow < pixels.Length && pixels[shadow] is not 0 and var pixel && (pixel & ColourBits) == 0; shadow++)
                alphas[shadow] = (byte)(pixel >> AlphaShift);
            var colours = pixels[shadow..];
            colours = colours[..ColourLength(colours)];
            MemoryMarshal.AsBytes<int>([empty, shadow, colours.Length]).CopyTo(block.AsSpan(length));
            MemoryMarshal.AsBytes(colours).CopyTo(alphas[shadow..]);
            length += HeaderBytes + shadow + colours.Length * sizeof(uint);
            pixels = pixels[(shadow + colours.Length)..];
        }

        writer.WriteArray<byte>(block.AsSpan(0, length));
        FrameArrayPool<byte>.Return(block);
    }

    /// <returns>How many pixels a block holds, or -1 if it is damaged.</returns>
    public static long Count(ReadOnlySpan<byte> block)
    {
        var count = 0L;
        while (block.Length >= HeaderBytes
            && MemoryMarshal.Cast<byte, int>(block[..HeaderBytes]) is [var empty, var shadow, var colours]
            && empty >= 0 && shadow >= 0 && colours >= 0
            && HeaderBytes + (long)shadow + (long)colours * sizeof(uint) <= block.Length)
        {
            count += (long)empty + shadow + colours;
            block = block[(HeaderBytes + shadow + colours * sizeof(uint))..];
        }

        return block.IsEmpty ? count : -1;
    }

    /// <param name="pixels">As many as <see cref="Count"/> gave.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Read(ReadOnlySpan<byte> block, Span<uint> pixels)
    {
        while (MemoryMarshal.Cast<byte, int>(block) is [var empty, var shadow, var colours, ..])
        {
            pixels[..empty].Clear();
            for (var at = 0; at < shadow; at++)
                pixels[empty + at] = (uint)block[HeaderBytes + at] << AlphaShift;
            block.Slice(HeaderBytes + shadow, colours * sizeof(uint)).CopyTo(MemoryMarshal.AsBytes(pixels[(empty + shadow)..]));
            block = block[(HeaderBytes + shadow + colours * sizeof(uint))..];
            pixels = pixels[(empty + shadow + colours)..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ColourLength(ReadOnlySpan<uint> pixels)
    {
        var length = 0;
        for (var at = 0; at < pixels.Length && at - length < ShortestBreak; at++)
            length = (pixels[at] & ColourBits) != 0 ? at + 1 : length;
        return length;
    }
}
