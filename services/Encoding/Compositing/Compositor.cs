using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Encoding;

/// <summary>
/// Lays layers over a background. The colour conversion is linear, so the blend can happen in YUV: the background is
/// converted once, and only the layer's rectangle costs any arithmetic. One thread at a time may use an instance.
/// </summary>
internal sealed class Compositor(YuvFrame background)
{
    private readonly YuvFrame _frame = new(background.Width, background.Height);

    // Two rows of the layer, widened to even columns and whole vectors. The padding is transparent, so it changes nothing.
    private readonly uint[] _upper = new uint[background.Width + 2 * Vector<byte>.Count];
    private readonly uint[] _lower = new uint[background.Width + 2 * Vector<byte>.Count];

    /// <returns>A frame that is valid until the next call.</returns>
    public YuvFrame Compose(Layer layer)
    {
        var (left, top, picture) = layer;
        if (left < 0 || top < 0 || left + picture.Width > _frame.Width || top + picture.Height > _frame.Height)
            throw new ArgumentException("The layer reaches outside the frame.", nameof(layer));

        background.Bytes.CopyTo(_frame.Bytes);
        if (picture.Width == 0 || picture.Height == 0)
            return _frame;
        var (x, columns) = (left & ~1, picture.Width + (left & 1));
        for (var y = top & ~1; y < top + picture.Height; y += 2)
        {
            LoadRow(layer, y, _upper);
            LoadRow(layer, y + 1, _lower);
            BlendLuma(_upper, columns, _frame.Luma(x, y));
            BlendLuma(_lower, columns, _frame.Luma(x, y + 1));
            BlendChroma((columns + 1) / 2, _frame.Blue(x, y), _frame.Red(x, y));
        }

        return _frame;
    }

    private static void LoadRow(Layer layer, int y, Span<uint> row)
    {
        row.Clear();
        if (y >= layer.Top && y < layer.Top + layer.Picture.Height)
            MemoryMarshal.Cast<Rgba32, uint>(layer.Picture.Row(y - layer.Top)).CopyTo(row[(layer.Left & 1)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BlendLuma(ReadOnlySpan<uint> row, int columns, Span<byte> luma)
    {
        var pixels = MemoryMarshal.Cast<uint, Vector<uint>>(row);
        for (var (x, at) = (0, 0); x < columns; x += Vector<byte>.Count, at += 4)
        {
            if ((pixels[at] | pixels[at + 1] | pixels[at + 2] | pixels[at + 3]) == Vector<uint>.Zero)
                continue;
            ReadOnlySpan<Colours> colours =
                [Colours.Of(pixels[at]), Colours.Of(pixels[at + 1]), Colours.Of(pixels[at + 2]), Colours.Of(pixels[at + 3])];
            Blend(colours, Bt709.Luma, Bt709.LumaZero, luma[x..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BlendChroma(int samples, Span<byte> blue, Span<byte> red)
    {
        var upper = MemoryMarshal.Cast<uint, Vector<ulong>>(_upper);
        var lower = MemoryMarshal.Cast<uint, Vector<ulong>>(_lower);
        Span<Colours> means = stackalloc Colours[4];
        for (var (x, at) = (0, 0); x < samples; x += Vector<byte>.Count)
        {
            for (var part = 0; part < means.Length; part++, at += 2)
                means[part] =
                    (Colours.SumOfPairs(upper[at], upper[at + 1]) + Colours.SumOfPairs(lower[at], lower[at + 1])) * 0.25f;
            Blend(means, Bt709.Blue, Bt709.ChromaZero, blue[x..]);
            Blend(means, Bt709.Red, Bt709.ChromaZero, red[x..]);
        }
    }

    /// <summary>Blends four vectors of colours into one vector of a plane's bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Blend(ReadOnlySpan<Colours> colours, Vector3 weights, float zero, Span<byte> plane)
    {
        Vector.Widen(new Vector<byte>(plane), out var low, out var high);
        Vector.Widen(low, out var first, out var second);
        Vector.Widen(high, out var third, out var fourth);
        Vector.Narrow(
            Vector.Narrow(colours[0].Over(first, weights, zero), colours[1].Over(second, weights, zero)),
            Vector.Narrow(colours[2].Over(third, weights, zero), colours[3].Over(fourth, weights, zero))).CopyTo(plane);
    }

    /// <summary>A vector of premultiplied pixels, a channel a field, from 0 to 255.</summary>
    private readonly record struct Colours(Vector<float> Red, Vector<float> Green, Vector<float> Blue, Vector<float> Alpha)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Colours Of(Vector<uint> pixels) =>
            new(LowByte(pixels), LowByte(pixels >> 8), LowByte(pixels >> 16), LowByte(pixels >> 24));

        /// <summary>Adds each even pixel to the odd one beside it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Colours SumOfPairs(Vector<ulong> first, Vector<ulong> second) =>
            Of(Vector.Narrow(first, second)) + Of(Vector.Narrow(first >> 32, second >> 32));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Colours operator +(Colours a, Colours b) =>
            new(a.Red + b.Red, a.Green + b.Green, a.Blue + b.Blue, a.Alpha + b.Alpha);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Colours operator *(Colours a, float scale) =>
            new(a.Red * scale, a.Green * scale, a.Blue * scale, a.Alpha * scale);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<uint> Over(Vector<uint> behind, Vector3 weights, float zero)
        {
            var showing = Vector<float>.One - Alpha * (1f / 255);
            var background = Vector.ConvertToSingle(Vector.AsVectorInt32(behind)) - new Vector<float>(zero);
            var level = Red * weights.X + Green * weights.Y + Blue * weights.Z
                + background * showing + Vector.Create(zero + 0.5f);
            return Vector.AsVectorUInt32(Vector.ConvertToInt32Native(Vector.ClampNative(level, Vector<float>.Zero, new(255))));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector<float> LowByte(Vector<uint> values) =>
            Vector.ConvertToSingle(Vector.AsVectorInt32(values & new Vector<uint>(0xff)));
    }
}
