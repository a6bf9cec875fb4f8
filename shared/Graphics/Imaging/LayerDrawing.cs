using SixLabors.ImageSharp;

namespace Reenact.Graphics;

internal static class LayerDrawing
{
    /// <summary>Lays a layer over an opaque picture, with its frame's corner at <paramref name="corner"/>.</summary>
    public static void DrawOver(this Layer layer, Picture picture, Point corner = default)
    {
        for (var y = 0; y < layer.Picture.Height; y++)
        {
            for (var x = 0; x < layer.Picture.Width; x++)
            {
                var over = layer.Picture[x, y];
                ref var under = ref picture[corner.X + layer.Left + x, corner.Y + layer.Top + y];
                under = Colours.Opaque(over.Rgb() + under.Rgb() * (1 - over.A / 255f));
            }
        }
    }
}
