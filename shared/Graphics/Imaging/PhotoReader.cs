using System.Runtime.InteropServices;
using ImageMagick;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Graphics;

/// <summary>Decodes a user's photo to upright sRGB pixels with straight alpha.</summary>
internal static class PhotoReader
{
    /// <param name="name">What errors call the file.</param>
    /// <param name="longestSide">A larger photo is scaled down to this many pixels.</param>
    public static Photo Read(byte[] file, string name, int longestSide)
    {
        using var image = new MagickImage(file);
        image.AutoOrient();
        var (width, height) = ((int)image.Width, (int)image.Height);
        image.Resize(new MagickGeometry((uint)longestSide) { Greater = true });
        using var pixels = image.GetPixels();
        var rgba = MemoryMarshal.Cast<byte, Rgba32>(pixels.ToByteArray(PixelMapping.RGBA)).ToArray();
        return new(name, new((int)image.Width, (int)image.Height, rgba), width, height);
    }
}

/// <param name="FullWidth">The upright photo's width before any scaling down.</param>
internal sealed record Photo(string Name, Picture Picture, int FullWidth, int FullHeight);
