using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Encoding;

/// <summary>
/// Draws a layer with its colours no longer multiplied by alpha. Codecs and scalers mix a pixel's colour with that of its
/// invisible neighbours, so the person's colours are carried on past their outline, and no fringe of another can show.
/// </summary>
internal static class StraightAlpha
{
    // A codec's block of eight pixels that touches the outline then holds only the person's colours.
    private const int SpreadPixels = 8;

    // Dividing by less alpha than this gives a colour that is mostly rounding.
    private const int LeastTrustedAlpha = 16;

    private const byte Untouched = byte.MaxValue;

    private static readonly Rgba32 FarAway = new(128, 128, 128, 0);

    public static void Draw(Layer layer, Picture frame)
    {
        Array.Fill(frame.Pixels, FarAway);
        // For each pixel, the ring round the person in which it got its colour.
        var rings = new Grid<byte>(frame.Width, frame.Height, Untouched);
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
                if (pixel.A < LeastTrustedAlpha)
                    continue;
                rings[at.X, at.Y] = 0;
                coloured.Add(at);
            }
        }

        for (byte ring = 1; ring <= SpreadPixels; ring++)
            coloured = Spread(frame, rings, coloured, ring);
    }

    /// <summary>Gives the carried colours the least alpha there is, since libwebp paints over whatever has none.</summary>
    public static Picture Pinned(Picture frame)
    {
        foreach (ref var pixel in frame.Pixels.AsSpan())
        {
            if (pixel.A == 0 && pixel != FarAway)
                pixel.A = 1;
        }

        return frame;
    }

    private static List<(int X, int Y)> Spread(Picture frame, Grid<byte> rings, List<(int X, int Y)> inner, byte ring)
    {
        var reached = new List<(int X, int Y)>();
        void Reach(int x, int y)
        {
            if ((uint)x >= frame.Width || (uint)y >= frame.Height || rings[x, y] != Untouched)
                return;
            var (sum, count) = (Vector3.Zero, 0);
            for (var row = Math.Max(y - 1, 0); row <= Math.Min(y + 1, frame.Height - 1); row++)
            {
                for (var column = Math.Max(x - 1, 0); column <= Math.Min(x + 1, frame.Width - 1); column++)
                {
                    if (rings[column, row] < ring)
                        (sum, count) = (sum + frame[column, row].Rgb(), count + 1);
                }
            }

            frame[x, y] = Colours.Pack(new Vector4(sum / count, frame[x, y].A));
            rings[x, y] = ring;
            reached.Add((x, y));
        }

        foreach (var (x, y) in inner)
        {
            Reach(x - 1, y);
            Reach(x + 1, y);
            Reach(x, y - 1);
            Reach(x, y + 1);
        }

        return reached;
    }
}
