using System.Buffers.Binary;
using ImageMagick;

namespace Reenact.Graphics;

/// <summary>Tells a photo's format from its magic bytes, so that a file's name never picks a decoder.</summary>
internal static class PhotoFormat
{
    public const string Names = "JPEG, PNG, WebP, HEIC, AVIF, TIFF, BMP or GIF";

    public static MagickFormat? Of(ReadOnlySpan<byte> file) => file switch
    {
        [0xff, 0xd8, 0xff, ..] => MagickFormat.Jpeg,
        [0x89, .. var rest] when rest.StartsWith("PNG\r\n\x1a\n"u8) => MagickFormat.Png,
        _ when file.StartsWith("GIF87a"u8) || file.StartsWith("GIF89a"u8) => MagickFormat.Gif,
        _ when file.StartsWith("II*\0"u8) || file.StartsWith("MM\0*"u8) => MagickFormat.Tiff,
        _ when file.StartsWith("II+\0"u8) || file.StartsWith("MM\0+"u8) => MagickFormat.Tiff64,
        { Length: < 18 } => null,
        // Text can start with BM too, but not go on with a bitmap header's small length.
        _ when file.StartsWith("BM"u8) && file[15..18].SequenceEqual("\0\0\0"u8) => MagickFormat.Bmp,
        _ when file.StartsWith("RIFF"u8) && file[8..].StartsWith("WEBP"u8) => MagickFormat.WebP,
        _ when file[4..].StartsWith("ftyp"u8) => OfBrands(file),
        _ => null,
    };

    /// <summary>HEIC and AVIF share their container with video; the brands in its first box tell them apart.</summary>
    private static MagickFormat? OfBrands(ReadOnlySpan<byte> file)
    {
        var box = file[..(int)Math.Min(BinaryPrimitives.ReadUInt32BigEndian(file), file.Length)];
        MagickFormat? format = null;
        for (var at = 8; at + 4 <= box.Length; at += 4)
        {
            var brand = System.Text.Encoding.ASCII.GetString(box.Slice(at, 4));
            if (brand is "avif" or "avis")
                return MagickFormat.Avif;
            if (brand is "heic" or "heix" or "hevc" or "heim" or "heis" or "mif1" or "msf1")
                format = MagickFormat.Heic;
        }

        return format;
    }
}
