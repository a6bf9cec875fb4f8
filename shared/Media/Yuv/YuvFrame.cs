namespace Reenact.Media;

/// <summary>
/// A yuv420p frame in BT.709's limited range: the luma (Y) plane, then the Cb and Cr planes at half the width and
/// height (4:2:0 chroma subsampling).
/// </summary>
internal sealed class YuvFrame(int width, int height)
{
    private readonly byte[] _bytes = new byte[width * height * 3 / 2];

    public int Width => width;

    public int Height => height;

    public Memory<byte> Bytes => _bytes;

    /// <summary>The bytes from a pixel's luma onwards.</summary>
    public Span<byte> Luma(int x, int y) => _bytes.AsSpan(y * width + x);

    /// <summary>The bytes from a pixel's chroma onwards. Each covers two by two pixels.</summary>
    public Span<byte> Cb(int x, int y) => _bytes.AsSpan(width * height + ChromaOffset(x, y));

    /// <inheritdoc cref="Cb"/>
    public Span<byte> Cr(int x, int y) => _bytes.AsSpan(width * height * 5 / 4 + ChromaOffset(x, y));

    private int ChromaOffset(int x, int y) => y / 2 * (width / 2) + x / 2;
}
