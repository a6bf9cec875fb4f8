using SixLabors.ImageSharp;

namespace Reenact.Graphics;

internal static class LayerDrawing
{
    /// <summary>Composites a layer over an opaque picture, with its frame's corner at <paramref name="corner"/>.</summary>
    public static void DrawOver(this Layer layer, Picture picture, Point corner = default)
    {
        for (var y = 0; y < layer.Picture.Height; y++)
        {
            var over = layer.Picture.Row(y);
            var under = picture.Row(corner.Y + layer.Top + y)[(corner.X + layer.Left)..];
            for (var x = 0; x < over.Length; x++)
            {
                if (over[x].A > 0)
                    under[x] = Colours.Opaque(over[x].Rgb() + under[x].Rgb() * (1 - over[x].A / 255f));
            }
        }
    }

    /// <param name="alpha">The size of the frame, and clear.</param>
    public static void DrawAlpha(this Layer layer, Grid<byte> alpha)
    {
        for (var y = 0; y < layer.Picture.Height; y++)
        {
            for (var x = 0; x < layer.Picture.Width; x++)
                alpha[layer.Left + x, layer.Top + y] = layer.Picture[x, y].A;
        }
    }
}
