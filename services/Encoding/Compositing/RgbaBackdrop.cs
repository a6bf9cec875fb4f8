using System.Runtime.InteropServices;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Media;

namespace Reenact.Encoding;

/// <summary>A <see cref="YuvBackdrop"/> for the formats that keep alpha or have no chroma subsampling. Thread-safe.</summary>
/// <param name="backdrop">Null for a transparent one.</param>
internal sealed class RgbaBackdrop(int width, int height, Picture? backdrop, Picture? opening)
{
    /// <param name="scenery">Null for the studio, a colour or no background.</param>
    public static RgbaBackdrop For(JobOptions options, Scenery? scenery)
    {
        var (width, height) = (options.Width, options.Height);
        if (options.Background == Backgrounds.Transparent)
            return new(width, height, null, null);
        if (Backgrounds.ColourOf(options.Background) is { } colour)
            return new(width, height, new(width, height, [.. Enumerable.Repeat(Colours.Opaque(colour), width * height)]), null);
        var studio = InRgb(StudioBackdrop.Draw(width, height));
        Picture? OverStudio(Layer? layer) => layer is null ? null : Composite(layer, studio, new(width, height));
        return new(width, height, OverStudio(scenery?.Backdrop) ?? studio, OverStudio(scenery?.Opening));
    }

    /// <returns>Frames with straight alpha, each valid until the next is asked for.</returns>
    public IEnumerable<Picture> Compose(IEnumerable<Layer> layers, Dissolve dissolve)
    {
        var frame = new Picture(width, height);
        foreach (var layer in layers)
        {
            if (backdrop is null)
                StraightAlpha.Draw(layer, frame);
            else
                Composite(layer, backdrop, frame);
            if (opening is not null)
                dissolve.Apply(Bytes(frame), Bytes(opening), layer.DrawAlpha);
            yield return frame;
        }
    }

    private static Picture Composite(Layer layer, Picture behind, Picture frame)
    {
        behind.Pixels.CopyTo(frame.Pixels, 0);
        layer.DrawOver(frame);
        return frame;
    }

    private static Picture InRgb(YuvFrame frame)
    {
        var picture = new Picture(frame.Width, frame.Height);
        for (var y = 0; y < frame.Height; y++)
        {
            for (var x = 0; x < frame.Width; x++)
                picture[x, y] = Colours.Opaque(Bt709.ToRgb(frame.Luma(x, y)[0], frame.Cb(x, y)[0], frame.Cr(x, y)[0]));
        }

        return picture;
    }

    private static Span<byte> Bytes(Picture picture) => MemoryMarshal.AsBytes(picture.Pixels.AsSpan());
}
