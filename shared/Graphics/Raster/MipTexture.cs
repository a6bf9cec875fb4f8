using System.Runtime.CompilerServices;

namespace Reenact.Graphics;

/// <summary>A texture with ever smaller copies of itself, so that a distant print does not shimmer.</summary>
internal sealed class MipTexture
{
    // Below a sixteenth, neighbouring charts of an atlas would run into each other.
    private const int Levels = 5;

    private readonly Picture[] levels = new Picture[Levels];

    public MipTexture(Picture texture)
    {
        levels[0] = texture;
        for (var level = 1; level < Levels; level++)
            levels[level] = Halve(levels[level - 1]);
    }

    /// <param name="level">The base-2 logarithm of the texels that one pixel spans.</param>
    /// <returns>RGBA from 0 to 255.</returns>
    public Vector4 Sample(Vector2 texCoord, float level)
    {
        if (!(level > 0))
            return Bilinear(levels[0], texCoord);
        if (level >= Levels - 1)
            return Bilinear(levels[^1], texCoord);
        var finer = (int)level;
        return Vector4.Lerp(Bilinear(levels[finer], texCoord), Bilinear(levels[finer + 1], texCoord), level - finer);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Bilinear(Picture picture, Vector2 texCoord)
    {
        var (width, height, pixels) = picture;
        var (cell, right, below, share) = GridFilters.Locate(texCoord * new Vector2(width, height), width, height);
        return Vector4.Lerp(
            Vector4.Lerp(Colours.Unpack(pixels[cell]), Colours.Unpack(pixels[cell + right]), share.X),
            Vector4.Lerp(Colours.Unpack(pixels[cell + below]), Colours.Unpack(pixels[cell + below + right]), share.X), share.Y);
    }

    private static Picture Halve(Picture picture)
    {
        var half = new Picture(Math.Max(1, picture.Width / 2), Math.Max(1, picture.Height / 2));
        var size = new Vector2(half.Width, half.Height);
        for (var y = 0; y < half.Height; y++)
            for (var x = 0; x < half.Width; x++)
                half[x, y] = Colours.Pack(Bilinear(picture, new Vector2(x + 0.5f, y + 0.5f) / size));
        return half;
    }
}
