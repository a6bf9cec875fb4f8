using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>One material's part of one chart, cut down to the rows that have it.</summary>
/// <param name="Top">Its first row in the chart.</param>
/// <param name="Wanted">The cells that are of the material, seen or not.</param>
/// <param name="Known">The cells that surely show the material, from which the rest are inpainted.</param>
internal sealed record MaterialRegion(
    Chart Chart, Label Material, int Top, Grid<Vector3> Colours, Grid<bool> Wanted, Grid<bool> Known)
{
    // Cells this near to another material, or to what was not seen, may be tinged by it.
    private const float MarginCells = 2;

    public int FirstRow => Chart.FirstRow + Top;

    public Grid<float> Weights { get; } = Known.Map(known => known ? 1f : 0);

    public (int X, int Y)[] KnownCells { get; } =
    [
        .. Enumerable.Range(0, Known.Cells.Length).Where(cell => Known.Cells[cell])
            .Select(cell => (cell % Known.Width, cell / Known.Width)),
    ];

    public static IEnumerable<MaterialRegion> Of(Chart chart, Grid<Label> materials) =>
        materials.Cells.Distinct().Select(material =>
        {
            var top = Array.IndexOf(materials.Cells, material) / chart.Width;
            Grid<T> Cut<T>(Func<int, int, T> cell) => new(
                chart.Width, Array.LastIndexOf(materials.Cells, material) / chart.Width + 1 - top, (x, y) => cell(x, top + y));
            var others = Cut((x, y) => !(materials[x, y] == material && chart.Labels[x, y] == material && chart.Seen(x, y)));
            return new MaterialRegion(
                chart, material, top, Cut((x, y) => chart.Colours[x, y]), Cut((x, y) => materials[x, y] == material),
                others.DistanceTo().Map(distance => distance > MarginCells));
        });

    /// <summary>
    /// Seam blending: spreads the difference between the known colours and a guess into the guess, coarse to fine.
    /// </summary>
    /// <param name="weights">1 where a cell's colour is known.</param>
    public static Grid<Vector3> BlendSeams(Grid<Vector3> guess, Grid<Vector3> colours, Grid<float> weights)
    {
        // A correction fades out where less than this fraction of the cells is known.
        const float Fade = 0.15f;

        // Radii of about 6 cm and 1 cm.
        const int CoarseCells = 20, FineCells = 4;
        foreach (var radius in (int[])[CoarseCells, FineCells])
        {
            var before = guess;
            var correction = new Grid<Vector3>(guess.Width, guess.Height, (x, y) => colours[x, y] - before[x, y])
                .NormalisedBlur(weights, radius, Fade);
            guess = new(guess.Width, guess.Height, (x, y) => Vector3.Max(before[x, y] + correction[x, y], Vector3.Zero));
        }

        return guess;
    }
}
