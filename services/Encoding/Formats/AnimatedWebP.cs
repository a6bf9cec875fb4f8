using System.Buffers.Binary;

namespace Reenact.Encoding;

/// <summary>
/// Muxes still WebP pictures into an animation that loops, a frame at a time. FFmpeg's animation encoder holds the whole clip in
/// memory, and its plain muxer lets each frame show through the next.
/// </summary>
internal sealed class AnimatedWebP
{
    private const int FileHeaderBytes = 12, ChunkHeaderBytes = 8;
    private const byte IsAnimated = 0x02, HasXmp = 0x04, HasAlpha = 0x10, ReplacesCanvas = 0x02;

    private readonly Stream _output;
    private readonly long _start;
    private readonly byte[] _size;

    /// <param name="output">Seekable.</param>
    public AnimatedWebP(Stream output, int width, int height, bool isTransparent)
    {
        (_output, _start, _size) = (output, output.Position, [.. Bytes(width - 1, 3), .. Bytes(height - 1, 3)]);
        output.Write("RIFF\0\0\0\0WEBP"u8);
        WriteChunk("VP8X"u8, [(byte)(IsAnimated | HasXmp | (isTransparent ? HasAlpha : 0)), 0, 0, 0, .. _size]);
        // A transparent canvas, and a loop count of 0, which means for ever.
        WriteChunk("ANIM"u8, new byte[6]);
    }

    public void Add(ReadOnlySpan<byte> still, int milliseconds)
    {
        var picture = still[FileHeaderBytes..];
        if (picture.StartsWith("VP8X"u8))
            picture = picture[(ChunkHeaderBytes + BinaryPrimitives.ReadInt32LittleEndian(picture[4..]))..];
        WriteChunk("ANMF"u8, [.. Bytes(0, 3), .. Bytes(0, 3), .. _size, .. Bytes(milliseconds, 3), ReplacesCanvas, .. picture]);
    }

    public void Finish()
    {
        WriteChunk("XMP "u8, SyntheticMedia.Xmp);
        var end = _output.Position;
        _output.Position = _start + 4;
        _output.Write(Bytes(checked((uint)(end - _start - ChunkHeaderBytes)), 4));
        _output.Position = end;
    }

    private static byte[] Bytes(long value, int count) => [.. Enumerable.Range(0, count).Select(at => (byte)(value >> (8 * at)))];

    private void WriteChunk(ReadOnlySpan<byte> name, ReadOnlySpan<byte> content) =>
        _output.Write([.. name, .. Bytes(content.Length, 4), .. content, .. new byte[content.Length % 2]]);
}
