using System.Runtime.InteropServices;
using ImageMagick;
using ImageMagick.Formats;
using Reenact.Contracts;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Graphics;

/// <summary>Decodes a user's photo to upright sRGB pixels with straight alpha.</summary>
internal static class PhotoReader
{
    // Decoders fill in the rest of a cut-off picture and only warn, in these words.
    private static readonly string[] SignsOfMissingPixels =
    [
        "premature end", "unexpected end", "insufficient image data", "not enough image data", "not enough pixel data",
        "read error",
    ];

    static PhotoReader()
    {
        // Room for the largest photo and one working copy, and never a pixel cache on disk.
        const ulong bytesPerPixel = 5;
        ResourceLimits.Memory = 3 * bytesPerPixel * Limits.PhotoMegapixels * 1_000_000;
        ResourceLimits.Area = ResourceLimits.Memory;
        ResourceLimits.Disk = 0;
        ResourceLimits.Thread = 1;
    }

    /// <summary>Refuses, from its header alone, a file that is no photo or is past the <see cref="Limits"/>.</summary>
    /// <param name="name">What errors call the file.</param>
    public static (MagickFormat Format, int Width, int Height) Check(byte[] file, string name)
    {
        if (file.Length == 0)
            throw new BadInputException(ErrorCodes.InvalidImage, $"{name} is empty; save or copy the photo again.");
        if (file.Length > Limits.PhotoBytes)
            throw TooLarge($"{name} is larger than the limit of {Limits.PhotoMegabytes} MB");
        var format = PhotoFormat.Of(file)
            ?? throw new BadInputException(ErrorCodes.InvalidImage, $"{name} is not an image; use a {PhotoFormat.Names} photo.");

        using var header = new MagickImage();
        Decoding(name, () => header.Ping(file, FirstFrame(format)));
        if ((long)header.Width * header.Height > Limits.PhotoMegapixels * 1_000_000L)
            throw TooLarge($"{name} is {header.Width}x{header.Height}, past the limit of {Limits.PhotoMegapixels} megapixels");
        return (format, (int)header.Width, (int)header.Height);
    }

    /// <param name="name">What errors call the file.</param>
    /// <param name="longestSide">A larger photo is scaled down to this many pixels.</param>
    public static Photo Read(byte[] file, string name, int longestSide)
    {
        var (format, width, height) = Check(file, name);
        var scale = Math.Min(1, (double)longestSide / Math.Max(width, height));
        var size = new MagickGeometry((uint)Math.Max(1, Math.Round(width * scale)), (uint)Math.Max(1, Math.Round(height * scale)))
        {
            IgnoreAspectRatio = true,
        };
        var settings = FirstFrame(format);
        // JPEG can decode straight to a fraction of its size, which spares most of the time and memory.
        if (format == MagickFormat.Jpeg && scale <= 0.5)
            settings.SetDefines(new JpegReadDefines { Size = new MagickGeometry(size.Width, size.Height) });

        // Some cameras leave out a JPEG's end marker. With it added, a file that does lack pixels is still noticed.
        if (format == MagickFormat.Jpeg && file is not [.., 0xff, 0xd9])
            file = [.. file, 0xff, 0xd9];

        using var image = new MagickImage();
        var isCutOff = false;
        image.Warning += (_, warning) =>
            isCutOff |= SignsOfMissingPixels.Any(sign => warning.Message.Contains(sign, StringComparison.OrdinalIgnoreCase));
        Decoding(name, () => image.Read(file, settings));
        if (isCutOff)
            throw Damaged(name);

        if (scale < 1)
            image.Resize(size);
        ConvertToSrgb(image);
        if (image.Orientation >= Orientation.LeftTop)
            (width, height) = (height, width);
        image.AutoOrient();
        using var pixels = image.GetPixelsUnsafe();
        var rgba = MemoryMarshal.Cast<byte, Rgba32>(pixels.ToByteArray(PixelMapping.RGBA)).ToArray();
        return new(name, new((int)image.Width, (int)image.Height, rgba), width, height);
    }

    private static MagickReadSettings FirstFrame(MagickFormat format) =>
        new() { Format = format, FrameIndex = 0, FrameCount = 1 };

    private static void ConvertToSrgb(MagickImage image)
    {
        try
        {
            if (image.HasProfile("icc") && image.TransformColorSpace(ColorProfiles.SRGB))
                return;
        }
        catch (Exception fault) when (fault is MagickException or NotSupportedException or ArgumentException)
        {
            // Viewers ignore a broken profile too.
        }

        image.RemoveProfile("icc");
        image.ColorSpace = ColorSpace.sRGB;
    }

    private static void Decoding(string name, Action decode)
    {
        try
        {
            decode();
        }
        catch (MagickException fault) when (fault is MagickResourceLimitErrorException or MagickCacheErrorException)
        {
            throw TooLarge($"{name} is too large to decode within the limit of {Limits.PhotoMegapixels} megapixels");
        }
        catch (MagickException)
        {
            throw Damaged(name);
        }
    }

    private static BadInputException TooLarge(string cause) => new(ErrorCodes.ImageTooLarge, $"{cause}; save a smaller copy.");

    private static BadInputException Damaged(string name) =>
        new(ErrorCodes.InvalidImage, $"{name} is cut off or damaged; save or copy the photo again.");
}
