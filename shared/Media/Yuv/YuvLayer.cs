using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Reenact.Graphics;

namespace Reenact.Media;

/// <summary>
/// A <see cref="Layer"/> as H.264 needs it: run-length encoded yuv420p with premultiplied alpha, at under half the bytes. The
/// conversion is linear, so alpha compositing works directly in YUV, and only edges and shadows cost any arithmetic.
/// </summary>
/// <param name="Left">Even, as are the other sides.</param>
/// <param name="Runs">Each row of blocks as <see cref="YuvRun"/>s, from the top.</param>
internal sealed record YuvLayer(int Left, int Top, int Width, int Height, ReadOnlyMemory<byte> Runs)
{
    private const int LumaZero = (int)Bt709.LumaZero, ChromaZero = (int)Bt709.ChromaZero;

    /// <exception cref="InvalidDataException">The runs don't fill the rectangle.</exception>
    public void Check() => _ = Placed().Count();

    public void DrawOver(YuvFrame frame)
    {
        if (Left + Width > frame.Width || Top + Height > frame.Height)
            throw new ArgumentException("The layer reaches outside the frame.", nameof(frame));
        foreach (var (run, x, y, at) in Placed())
            Draw(run, Runs.Span.Slice(at, run.Bytes), frame, x, y);
    }

    /// <param name="alpha">The size of the frame, and clear.</param>
    public void DrawAlpha(Grid<byte> alpha)
    {
        foreach (var (run, x, y, at) in Placed())
        {
            for (var (row, pixels) = (0, 2 * run.Blocks); row < 2; row++)
            {
                var cells = alpha.Cells.AsSpan((y + row) * alpha.Width + x, pixels);
                if (run.Kind == BlockKind.Opaque)
                    cells.Fill(byte.MaxValue);
                else
                    Runs.Span.Slice(at + run.AlphaAt + row * pixels, pixels).CopyTo(cells);
            }
        }
    }

    private static void Draw(YuvRun run, ReadOnlySpan<byte> bytes, YuvFrame frame, int x, int y)
    {
        var (blocks, pixels) = (run.Blocks, 2 * run.Blocks);
        Span<byte> upper = frame.Luma(x, y), lower = frame.Luma(x, y + 1), cb = frame.Cb(x, y), cr = frame.Cr(x, y);
        if (run.Kind == BlockKind.Opaque)
        {
            bytes[..pixels].CopyTo(upper);
            bytes.Slice(pixels, pixels).CopyTo(lower);
            bytes.Slice(2 * pixels, blocks).CopyTo(cb);
            bytes[(2 * pixels + blocks)..].CopyTo(cr);
            return;
        }

        var isShadow = run.Kind == BlockKind.Shadow;
        var alphas = bytes[run.AlphaAt..];
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            Over(ref upper[pixel], isShadow ? LumaZero : bytes[pixel], LumaZero, 4 * alphas[pixel]);
            Over(ref lower[pixel], isShadow ? LumaZero : bytes[pixels + pixel], LumaZero, 4 * alphas[pixels + pixel]);
        }

        for (var block = 0; block < blocks; block++)
        {
            var sum = alphas[2 * block] + alphas[2 * block + 1] + alphas[pixels + 2 * block] + alphas[pixels + 2 * block + 1];
            Over(ref cb[block], isShadow ? ChromaZero : bytes[2 * pixels + block], ChromaZero, sum);
            Over(ref cr[block], isShadow ? ChromaZero : bytes[2 * pixels + blocks + block], ChromaZero, sum);
        }
    }

    /// <summary>The Porter-Duff "over" operator, for one sample with premultiplied alpha.</summary>
    /// <param name="alphaSum">The sum of four pixels' alphas, so from 0 to 1020.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Over(ref byte destination, int source, int zero, int alphaSum) =>
        destination = (byte)Math.Clamp((int)(source + (destination - zero) * (1 - alphaSum * (0.25f / 255)) + 0.5f), 0, 255);

    /// <summary>The runs that are not empty, each with its first pixel and the start of its bytes.</summary>
    private IEnumerable<(YuvRun Run, int X, int Y, int At)> Placed()
    {
        var at = 0;
        for (var y = Top; y < Top + Height; y += 2)
        {
            for (var x = Left; x < Left + Width;)
            {
                var hasHeader = BinaryPrimitives.TryReadUInt16LittleEndian(Runs.Span[at..], out var header);
                var run = hasHeader ? YuvRun.Of(header) : default;
                at += YuvRun.HeaderBytes;
                if (run.Blocks == 0 || x + 2 * run.Blocks > Left + Width || at + run.Bytes > Runs.Length)
                    throw new InvalidDataException("A layer's pixels don't fill its rectangle.");
                if (run.Kind != BlockKind.Empty)
                    yield return (run, x, y, at);
                (x, at) = (x + 2 * run.Blocks, at + run.Bytes);
            }
        }
    }
}
