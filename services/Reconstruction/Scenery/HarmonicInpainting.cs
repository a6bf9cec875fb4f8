using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Harmonic inpainting: diffuses a hole's rim inwards, by solving Laplace's equation with successive over-relaxation (SOR). It is
/// the first guess for <see cref="PatchInpainting"/>.
/// </summary>
internal static class HarmonicInpainting
{
    // The weight of a neighbour above or below, where one beside has 1. Colour spreads mostly sideways, since what runs behind a
    // standing person (a horizon, a bench, a wall's foot) is level.
    private const float VerticalWeight = 0.04f;

    // A factor between 1 and 2 overshoots each update, so that fewer sweeps are needed.
    private const float Relaxation = 1.6f;
    private const int Sweeps = 150;

    /// <summary>Overwrites the cells in the hole.</summary>
    public static void Inpaint(Grid<Vector4> cells, Grid<bool> hole)
    {
        var known = cells.Cells.Where((_, cell) => !hole.Cells[cell]).ToArray();
        var missing = Enumerable.Range(0, hole.Cells.Length).Where(cell => hole.Cells[cell]).ToArray();
        var mean = known.Aggregate(Vector4.Zero, Vector4.Add) / Math.Max(known.Length, 1);
        foreach (var cell in missing)
            cells.Cells[cell] = mean;
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (var cell in missing)
            {
                var (y, x) = Math.DivRem(cell, cells.Width);
                var around = cells.Clamped(x - 1, y) + cells.Clamped(x + 1, y)
                    + (cells.Clamped(x, y - 1) + cells.Clamped(x, y + 1)) * VerticalWeight;
                cells[x, y] = Vector4.Lerp(cells[x, y], around / (2 + 2 * VerticalWeight), Relaxation);
            }
        }
    }
}
