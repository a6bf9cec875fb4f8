using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Reenact.Graphics;

namespace Reenact.Media;

/// <summary>
/// A <see cref="Layer"/> as H.264 needs it: premultiplied yuv420p, at under half the bytes. The conversion is linear, so it
/// can be laid over a frame that is in YUV already, and only edges and shadows cost any arithmetic.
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
        Span<byte> upper = frame.Luma(x, y), lower = frame.Luma(x, y + 1), blue = frame.Blue(x, y), red = frame.Red(x, y);
        if (run.Kind == BlockKind.Opaque)
        {
            bytes[..pixels].CopyTo(upper);
            bytes.Slice(pixels, pixels).CopyTo(lower);
            bytes.Slice(2 * pixels, blocks).CopyTo(blue);
            bytes[(2 * pixels + blocks)..].CopyTo(red);
            return;
        }

        var isShadow = run.Kind == BlockKind.Shadow;
        var alphas = bytes[run.AlphaAt..];
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            Blend(ref upper[pixel], isShadow ? LumaZero : bytes[pixel], LumaZero, 4 * alphas[pixel]);
            Blend(ref lower[pixel], isShadow ? LumaZero : bytes[pixels + pixel], LumaZero, 4 * alphas[pixels + pixel]);
        }

        for (var block = 0; block < blocks; block++)
        {
            var sum = alphas[2 * block] + alphas[2 * block + 1] + alphas[pixels + 2 * block] + alphas[pixels + 2 * block + 1];
            Blend(ref blue[block], isShadow ? ChromaZero : bytes[2 * pixels + block], ChromaZero, sum);
            Blend(ref red[block], isShadow ? ChromaZero : bytes[2 * pixels + blocks + block], ChromaZero, sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Blend(ref byte behind, int over, int zero, int fourAlphas) =>
        behind = (byte)Math.Clamp((int)(over + (behind - zero) * (1 - fourAlphas * (0.25f / 255)) + 0.5f), 0, 255);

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
