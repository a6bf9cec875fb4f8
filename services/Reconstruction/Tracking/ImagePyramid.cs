using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A Gaussian image pyramid of a frame: each level has half the resolution of the one before.</summary>
internal sealed class ImagePyramid
{
    public const int Levels = 3;

    // A fitted body is no more accurate than this, so finer detail could not be matched.
    private const float FinestCellMetres = 0.007f;

    private readonly Grid<Vector3>[] _levels = new Grid<Vector3>[Levels];
    private readonly int _finestCellPixels;

    public ImagePyramid(Picture frame, float pixelsPerMetre)
    {
        var side = _finestCellPixels = Math.Max(1, (int)MathF.Round(FinestCellMetres * pixelsPerMetre));
        var cells = new Grid<Vector3>((frame.Width + side - 1) / side, (frame.Height + side - 1) / side, (x, y) =>
        {
            var sum = Vector4.Zero;
            for (var row = y * side; row < (y + 1) * side; row++)
            {
                for (var column = x * side; column < (x + 1) * side; column++)
                    sum += Colours.Unpack(frame[Math.Min(column, frame.Width - 1), Math.Min(row, frame.Height - 1)]);
            }

            return sum.AsVector3() / (side * side);
        });
        _levels[0] = cells;
        for (var level = 1; level < Levels; level++)
        {
            // Four bilinear samples make a binomial filter.
            var finer = _levels[level - 1];
            _levels[level] = new((finer.Width + 1) / 2, (finer.Height + 1) / 2, (x, y) =>
                (finer.Sample(new(2 * x + 0.25f, 2 * y + 0.25f)) + finer.Sample(new(2 * x + 1.75f, 2 * y + 0.25f))
                    + finer.Sample(new(2 * x + 0.25f, 2 * y + 1.75f)) + finer.Sample(new(2 * x + 1.75f, 2 * y + 1.75f))) / 4);
        }
    }

    public float CellPixels(int level) => _finestCellPixels << level;

    public Vector3 Colour(int level, Vector2 pixel) => _levels[level].Sample(pixel / CellPixels(level));

    /// <summary>The colour at a pixel, and the image gradient there by central differences, per pixel of the frame.</summary>
    public (Vector3 Colour, Vector3 Across, Vector3 Down) Gradient(int level, Vector2 pixel)
    {
        var (grid, at, span) = (_levels[level], pixel / CellPixels(level), 2 * CellPixels(level));
        return (
            grid.Sample(at),
            (grid.Sample(at + Vector2.UnitX) - grid.Sample(at - Vector2.UnitX)) / span,
            (grid.Sample(at + Vector2.UnitY) - grid.Sample(at - Vector2.UnitY)) / span);
    }
}
