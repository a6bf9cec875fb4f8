using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Encoding;

/// <summary>Draws a layer with straight alpha in place of premultiplied alpha, and with <see cref="AlphaBleeding"/>.</summary>
internal static class StraightAlpha
{
    // Dividing by less alpha than this gives a colour that is mostly rounding.
    private const int LeastTrustedAlpha = 16;

    private static readonly Rgba32 ClearGrey = new(128, 128, 128, 0);

    public static void Draw(Layer layer, Picture frame)
    {
        Array.Fill(frame.Pixels, ClearGrey);
        var coloured = new List<(int X, int Y)>();
        for (var y = 0; y < layer.Picture.Height; y++)
        {
            var row = layer.Picture.Row(y);
            for (var x = 0; x < row.Length; x++)
            {
                var (pixel, at) = (row[x], (X: layer.Left + x, Y: layer.Top + y));
                if (pixel.A == 0)
                    continue;
                frame[at.X, at.Y] = Colours.Pack(new Vector4(Vector3.Min(pixel.Rgb() * 255 / pixel.A, new(255)), pixel.A));
                if (pixel.A >= LeastTrustedAlpha)
                    coloured.Add(at);
            }
        }

        AlphaBleeding.Apply(frame, coloured);
    }

    /// <summary>Gives the bled colours an alpha of 1, since libwebp discards the colour of a pixel with none.</summary>
    public static Picture KeepBledColours(Picture frame)
    {
        foreach (ref var pixel in frame.Pixels.AsSpan())
        {
            if (pixel.A == 0 && pixel != ClearGrey)
                pixel.A = 1;
        }

        return frame;
    }
}
