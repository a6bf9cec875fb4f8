using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>One material's part of one sheet, cut down to the rows that have it.</summary>
/// <param name="Top">Its first row in the sheet.</param>
/// <param name="Known">The cells that surely show the material, which the rest are made from.</param>
internal sealed record MaterialRegion(Chart Sheet, Label Material, int Top, Grid<Vector3> Colours, Grid<bool> Wanted, Grid<bool> Known)
{
    // Cells this near to another material, or to what was not seen, may be tinged by it.
    private const float MarginCells = 2;

    public int FirstRow => Sheet.FirstRow + Top;

    public Grid<float> Weights { get; } = Known.Map(known => known ? 1f : 0);

    public (int X, int Y)[] KnownCells { get; } =
        [.. Enumerable.Range(0, Known.Cells.Length).Where(cell => Known.Cells[cell])
            .Select(cell => (cell % Known.Width, cell / Known.Width))];

    public static IEnumerable<MaterialRegion> Of(Chart sheet, Grid<Label> materials) =>
        materials.Cells.Distinct().Select(material =>
        {
            var top = Array.IndexOf(materials.Cells, material) / sheet.Width;
            Grid<T> Cut<T>(Func<int, int, T> cell) => new(
                sheet.Width, Array.LastIndexOf(materials.Cells, material) / sheet.Width + 1 - top, (x, y) => cell(x, top + y));
            var others = Cut((x, y) =>
                !(materials[x, y] == material && sheet.Labels[x, y] == material && sheet.Seen(x, y)));
            return new MaterialRegion(
                sheet, material, top, Cut((x, y) => sheet.Colours[x, y]), Cut((x, y) => materials[x, y] == material),
                others.DistanceTo().Map(distance => distance > MarginCells));
        });

    /// <summary>Shades a guess towards the colours that are known beside it, so that the two meet without a seam.</summary>
    /// <param name="weights">1 where a cell's colour is to be met.</param>
    public static Grid<Vector3> Meet(Grid<Vector3> guess, Grid<Vector3> colours, Grid<float> weights)
    {
        // In cells: about 6 cm and then 1 cm. A correction fades out where known cells are fewer than this share.
        const float Fade = 0.15f;
        foreach (var radius in (int[])[20, 4])
        {
            var before = guess;
            var correction = new Grid<Vector3>(guess.Width, guess.Height, (x, y) => colours[x, y] - before[x, y])
                .Spread(weights, radius, Fade);
            guess = new(guess.Width, guess.Height, (x, y) => Vector3.Max(before[x, y] + correction[x, y], Vector3.Zero));
        }

        return guess;
    }
}
