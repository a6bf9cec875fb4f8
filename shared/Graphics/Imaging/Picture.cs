using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;

namespace Reenact.Graphics;

/// <summary>sRGB pixels with alpha, row by row from the top. The pixel at (x, y) has its centre at (x + 0.5, y + 0.5).</summary>
/// <param name="Pixels">In a layer, this may be a pooled array that is longer than the picture.</param>
internal sealed record Picture(int Width, int Height, Rgba32[] Pixels)
{
    public Picture(int width, int height) : this(width, height, new Rgba32[width * height])
    {
    }

    public ref Rgba32 this[int x, int y] => ref Pixels[y * Width + x];

    public Span<Rgba32> Row(int y) => Pixels.AsSpan(y * Width, Width);

    /// <summary>An ImageSharp view of the same memory.</summary>
    public Image<Rgba32> AsImage() => Image.WrapMemory(Pixels.AsMemory(), Width, Height);

    public static Picture From(Image<Rgba32> image)
    {
        var picture = new Picture(image.Width, image.Height);
        image.CopyPixelDataTo(picture.Pixels);
        return picture;
    }

    /// <param name="quarterTurns">Clockwise, from 0 to 3.</param>
    public Picture Turned(int quarterTurns)
    {
        if (quarterTurns == 0)
            return this;
        using var image = AsImage();
        using var turned = image.Clone(context => context.Rotate((RotateMode)(90 * quarterTurns)));
        return From(turned);
    }

    public void SavePng(string path)
    {
        using var image = AsImage();
        image.SaveAsPng(path);
    }
}
