namespace Reenact.Reconstruction;

/// <summary>Shelf packing of rectangles into a strip. Given the tallest first, it is next-fit decreasing height (NFDH).</summary>
internal static class ShelfPacking
{
    /// <param name="sizes">In texels. Each takes up only its whole part.</param>
    /// <returns>Each rectangle's top left corner, and the height that is used.</returns>
    public static (Vector2[] Origins, float Height) Pack(Vector2[] sizes, int width)
    {
        var (origins, cursor, height) = (new Vector2[sizes.Length], Vector2.Zero, 0f);
        foreach (var (index, size) in sizes.Index())
        {
            if (cursor.X + size.X > width)
                cursor = new(0, height);
            origins[index] = cursor;
            (cursor.X, height) = (cursor.X + (int)size.X, MathF.Max(height, cursor.Y + (int)size.Y));
        }

        return (origins, height);
    }
}
