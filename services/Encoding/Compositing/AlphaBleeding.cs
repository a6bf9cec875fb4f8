using Reenact.Graphics;

namespace Reenact.Encoding;

/// <summary>
/// Alpha bleeding, or edge padding. Codecs and scalers mix a pixel's colour with that of its invisible neighbours, so the
/// person's colours are dilated past their silhouette, and no fringe of another colour can show.
/// </summary>
internal static class AlphaBleeding
{
    // A codec's block of eight pixels that touches the silhouette then holds only the person's colours.
    private const int RadiusPixels = 8;

    private const byte Untouched = byte.MaxValue;

    /// <param name="frame">Has straight alpha, which stays as it is.</param>
    /// <param name="coloured">The pixels whose colours are kept and spread.</param>
    public static void Apply(Picture frame, List<(int X, int Y)> coloured)
    {
        // For each pixel, the ring round the person in which it got its colour.
        var rings = new Grid<byte>(frame.Width, frame.Height, Untouched);
        foreach (var (x, y) in coloured)
            rings[x, y] = 0;
        for (byte ring = 1; ring <= RadiusPixels; ring++)
            coloured = Dilate(frame, rings, coloured, ring);
    }

    private static List<(int X, int Y)> Dilate(Picture frame, Grid<byte> rings, List<(int X, int Y)> inner, byte ring)
    {
        var reached = new List<(int X, int Y)>();
        void Visit(int x, int y)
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
            Visit(x - 1, y);
            Visit(x + 1, y);
            Visit(x, y - 1);
            Visit(x, y + 1);
        }

        return reached;
    }
}
