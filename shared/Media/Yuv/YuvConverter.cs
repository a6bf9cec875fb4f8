using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Media;

/// <summary>
/// Turns premultiplied RGBA layers into <see cref="YuvLayer"/>s. Chroma subsampling takes the mean of each block of two by two
/// pixels. One thread at a time may use an instance.
/// </summary>
internal sealed class YuvConverter
{
    // Two pixels are read as one number.
    private const ulong Alphas = 0xff000000_ff000000, EvenBytes = 0x00ff00ff_00ff00ff;
    private const int FractionBits = 20;

    private static readonly Weights Luma = Weights.Of(Bt709.Luma, Bt709.LumaZero);
    private static readonly Weights Cb = Weights.Of(Bt709.Cb / 4, Bt709.ChromaZero);
    private static readonly Weights Cr = Weights.Of(Bt709.Cr / 4, Bt709.ChromaZero);

    private readonly ArrayBufferWriter<byte> _runs = new();

    /// <returns>Layers that are each valid until the next is asked for.</returns>
    public static IEnumerable<YuvLayer> Convert(IEnumerable<Layer> layers)
    {
        var converter = new YuvConverter();
        foreach (var layer in layers)
            yield return converter.Convert(layer);
    }

    /// <returns>A layer that is valid until the next call.</returns>
    public YuvLayer Convert(Layer layer)
    {
        var (left, top) = (layer.Left & ~1, layer.Top & ~1);
        var columns = (layer.Left + layer.Picture.Width - left + 1) / 2;
        var rows = (layer.Top + layer.Picture.Height - top + 1) / 2;
        Span<ulong> upper = new ulong[columns], lower = new ulong[columns];
        _runs.ResetWrittenCount();
        for (var y = top; y < top + 2 * rows; y += 2)
        {
            LoadRow(layer, y, upper);
            LoadRow(layer, y + 1, lower);
            _runs.Advance(WriteRow(
                upper, lower, _runs.GetSpan(columns * (YuvRun.HeaderBytes + YuvRun.ColourBytes + YuvRun.AlphaBytes))));
        }

        return new(left, top, 2 * columns, 2 * rows, _runs.WrittenMemory);
    }

    /// <summary>What lies outside the layer is clear.</summary>
    private static void LoadRow(Layer layer, int y, Span<ulong> pairs)
    {
        if (y >= layer.Top && y < layer.Top + layer.Picture.Height)
            layer.Picture.Row(y - layer.Top).CopyTo(MemoryMarshal.Cast<ulong, Rgba32>(pairs)[(layer.Left & 1)..]);
        else
            pairs.Clear();
    }

    private static int WriteRow(ReadOnlySpan<ulong> upper, ReadOnlySpan<ulong> lower, Span<byte> target)
    {
        var length = 0;
        while (!upper.IsEmpty)
        {
            var run = FirstRun(upper, lower);
            BinaryPrimitives.WriteUInt16LittleEndian(target[length..], run.Header);
            var bytes = target.Slice(length + YuvRun.HeaderBytes, run.Bytes);
            if ((run.Kind & BlockKind.Opaque) != 0)
                WriteColours(upper[..run.Blocks], lower, bytes);
            if ((run.Kind & BlockKind.Shadow) != 0)
            {
                WriteAlphas(upper[..run.Blocks], bytes[run.AlphaAt..]);
                WriteAlphas(lower[..run.Blocks], bytes[(run.AlphaAt + 2 * run.Blocks)..]);
            }

            length += YuvRun.HeaderBytes + run.Bytes;
            upper = upper[run.Blocks..];
            lower = lower[run.Blocks..];
        }

        return length;
    }

    private static YuvRun FirstRun(ReadOnlySpan<ulong> upper, ReadOnlySpan<ulong> lower)
    {
        var (kind, blocks) = (KindOf(upper[0], lower[0]), 1);
        // Most of a rectangle is empty.
        while (kind == BlockKind.Empty && blocks + Vector<ulong>.Count <= upper.Length
            && (new Vector<ulong>(upper[blocks..]) | new Vector<ulong>(lower[blocks..])) == Vector<ulong>.Zero)
            blocks += Vector<ulong>.Count;
        while (blocks < upper.Length && KindOf(upper[blocks], lower[blocks]) == kind)
            blocks++;
        return new(kind, blocks);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static BlockKind KindOf(ulong upper, ulong lower) =>
        (upper & lower & Alphas) == Alphas ? BlockKind.Opaque
        : (upper | lower) == 0 ? BlockKind.Empty
        : ((upper | lower) & ~Alphas) == 0 ? BlockKind.Shadow
        : BlockKind.Edge;

    private static void WriteColours(ReadOnlySpan<ulong> upper, ReadOnlySpan<ulong> lower, Span<byte> target)
    {
        var blocks = upper.Length;
        WriteLuma(MemoryMarshal.Cast<ulong, Rgba32>(upper), target);
        WriteLuma(MemoryMarshal.Cast<ulong, Rgba32>(lower[..blocks]), target[(2 * blocks)..]);
        for (var block = 0; block < blocks; block++)
        {
            // With every other byte masked out, each channel has 16 bits, so four pixels can be added without a carry.
            var redBlue = (upper[block] & EvenBytes) + (lower[block] & EvenBytes);
            var greenAlpha = (upper[block] >> 8 & EvenBytes) + (lower[block] >> 8 & EvenBytes);
            (redBlue, greenAlpha) = (redBlue + (redBlue >> 32), greenAlpha + (greenAlpha >> 32));
            target[4 * blocks + block] = Cb.Level((ushort)redBlue, (ushort)greenAlpha, (ushort)(redBlue >> 16));
            target[5 * blocks + block] = Cr.Level((ushort)redBlue, (ushort)greenAlpha, (ushort)(redBlue >> 16));
        }
    }

    private static void WriteLuma(ReadOnlySpan<Rgba32> pixels, Span<byte> target)
    {
        for (var at = 0; at < pixels.Length; at++)
            target[at] = Luma.Level(pixels[at].R, pixels[at].G, pixels[at].B);
    }

    private static void WriteAlphas(ReadOnlySpan<ulong> pairs, Span<byte> target)
    {
        var pixels = MemoryMarshal.Cast<ulong, Rgba32>(pairs);
        for (var at = 0; at < pixels.Length; at++)
            target[at] = pixels[at].A;
    }

    /// <summary>A row of the colour matrix, in fixed point.</summary>
    private readonly record struct Weights(int Red, int Green, int Blue, int Zero)
    {
        public static Weights Of(Vector3 row, float zero) =>
            new(Fixed(row.X), Fixed(row.Y), Fixed(row.Z), Fixed(zero + 0.5f));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public byte Level(int red, int green, int blue) =>
            (byte)((Red * red + Green * green + Blue * blue + Zero) >> FractionBits);

        private static int Fixed(float value) => (int)MathF.Round(value * (1 << FractionBits));
    }
}
