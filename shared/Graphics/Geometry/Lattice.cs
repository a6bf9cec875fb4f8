namespace Reenact.Graphics;

internal static class Lattice
{
    /// <summary>Triangulates a grid of vertices, in rows from the top down that run anticlockwise as seen from above.</summary>
    /// <param name="closed">The last column joins the first.</param>
    public static int[] Triangles(int rows, int columns, bool closed) =>
    [
        .. from row in Enumerable.Range(0, rows - 1)
           from column in Enumerable.Range(0, closed ? columns : columns - 1)
           let here = row * columns + column
           let next = row * columns + (column + 1) % columns
           from corner in (int[])[here, here + columns, next + columns, here, next + columns, next]
           select corner,
    ];
}
