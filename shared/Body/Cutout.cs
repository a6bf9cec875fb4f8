using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>Where the person, with whatever they hold, lies in their photo.</summary>
/// <param name="Corner">Where <paramref name="Matte"/> starts in the upright photo at its full size.</param>
/// <param name="Scale">Cells of the matte to one pixel of that photo.</param>
internal sealed record Cutout(Vector2 Corner, float Scale, Grid<byte> Matte)
{
    /// <summary>The matte, sampled bilinearly: from 0 on the scene to 1 on the person.</summary>
    public float AlphaAt(Vector2 fullPhotoPixel)
    {
        var at = (fullPhotoPixel - Corner) * Scale;
        if (!Matte.Contains(at))
            return 0;
        var (cell, right, below, fraction) = BilinearSampling.Locate(at, Matte.Width, Matte.Height);
        var cells = Matte.Cells;
        return float.Lerp(
            float.Lerp(cells[cell], cells[cell + right], fraction.X),
            float.Lerp(cells[cell + below], cells[cell + below + right], fraction.X), fraction.Y) / 255;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteValue(Corner);
        writer.Write(Scale);
        writer.Write(Matte.Width);
        writer.WriteArray<byte>(Matte.Cells);
    }

    public static Cutout Read(BinaryReader reader)
    {
        var (corner, scale) = (reader.ReadValue<Vector2>(), reader.ReadSingle());
        var (width, cells) = (reader.ReadInt32(), reader.ReadArray<byte>());
        if (width <= 0 || cells.Length % width != 0)
            throw new InvalidDataException("The avatar's matte is damaged.");
        var matte = new Grid<byte>(width, cells.Length / width);
        cells.CopyTo(matte.Cells, 0);
        return new(corner, scale, matte);
    }
}
