using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Exemplar-based inpainting: replaces a hole with patches of the rest of the picture, from coarse to fine on an image pyramid
/// (Wexler et al., 2007), with <see cref="PatchMatch"/> as the search. As in Newson et al. (2014), patches are also compared by a
/// texture feature, their roughness, or smooth ones would win everywhere and the result would blur.
/// </summary>
internal static class PatchInpainting
{
    // Colour levels that one level of roughness counts for.
    private const float RoughnessWeight = 6;
    private const int RoughnessRadius = 2;

    // The coarsest scale is the first at which a patch spans most of the hole.
    private const float DeepestHoleCells = 7;

    // Rounds of matching and voting at each scale, from the finest. The last is for all coarser ones too.
    private static readonly int[] Rounds = [2, 3, 5, 8];

    // Horizontal lines are drawn across the hole down to this scale.
    private const int FinestGuidedScale = 2;

    // Ends that differ by this many colour levels are not one line's.
    private const float UnlikeLevels = 45;

    /// <returns>A copy that differs only in the hole.</returns>
    public static Picture Inpaint(Picture picture, Grid<bool> hole, CancellationToken cancel)
    {
        var result = picture with { Pixels = [.. picture.Pixels] };
        var toHole = hole.DistanceTo();
        var rim = Enumerable.Range(0, hole.Cells.Length).Where(cell => toHole.Cells[cell] is > 0 and < 2).ToArray();
        // Behind a cut-out there is nothing.
        var cells = rim.Count(cell => picture.Pixels[cell].A > byte.MaxValue / 2) > rim.Length / 2
            ? Solve(picture, hole, cancel)
            : null;
        for (var cell = 0; cell < hole.Cells.Length; cell++)
        {
            if (hole.Cells[cell])
                result.Pixels[cell] = cells is null ? default : Colours.Opaque(cells.Cells[cell].AsVector3());
        }

        return result;
    }

    private static Grid<Vector4> Solve(Picture picture, Grid<bool> hole, CancellationToken cancel)
    {
        var unknown = new Grid<bool>(hole.Width, hole.Height, (x, y) => hole[x, y] || picture[x, y].A <= byte.MaxValue / 2);
        List<PatchMatch> pyramid = [new(new(hole.Width, hole.Height, (x, y) => new(picture[x, y].Rgb(), 0)), unknown)];
        var depth = hole.SignedDistance().Cells.Max();
        for (; depth > DeepestHoleCells && pyramid[^1].Downsampled() is { HasSources: true } coarser; depth /= 2)
            pyramid.Add(coarser);

        HarmonicInpainting.Inpaint(pyramid[^1].Cells, pyramid[^1].Hole);
        for (var scale = pyramid.Count - 1; scale >= 0 && pyramid[scale].HasSources; scale--)
        {
            var field = pyramid[scale];
            MeasureRoughness(field.Cells, field.Hole);
            field.Initialise(pyramid.ElementAtOrDefault(scale + 1));
            var rounds = Rounds[Math.Min(scale, Rounds.Length - 1)];
            for (var round = 0; round < rounds; round++)
            {
                cancel.ThrowIfCancellationRequested();
                if (scale >= FinestGuidedScale && round < rounds / 2)
                    ContinueRows(field.Cells, field.Hole);
                field.Iterate(backwards: round % 2 == 1);
                field.Vote(sharply: scale == 0 || round == rounds - 1);
            }
        }

        return pyramid[0].Cells;
    }

    /// <summary>
    /// Sets each cell's roughness: the local mean of the luma's gradient, at this scale. A row of the hole is to be as rough
    /// as its two ends, or sky and road would take the place of a busy horizon.
    /// </summary>
    private static void MeasureRoughness(Grid<Vector4> cells, Grid<bool> hole)
    {
        // The least share of known cells that a mean is divided by, since deep in the hole there are none.
        const float LeastKnown = 0.01f;
        var luma = cells.Map(cell => Colours.Luma(cell.AsVector3()));
        var known = new Grid<float>(luma.Width, luma.Height, (x, y) =>
            hole[x, y] || hole.Clamped(x + 1, y) || hole.Clamped(x, y + 1) ? 0 : 1);
        var steps = new Grid<float>(luma.Width, luma.Height, (x, y) =>
            known[x, y] * (Math.Abs(luma.Clamped(x + 1, y) - luma[x, y]) + Math.Abs(luma.Clamped(x, y + 1) - luma[x, y])) / 2);
        (steps, known) = (steps.Blur(RoughnessRadius), known.Blur(RoughnessRadius));
        float Measured(int x, int y) => RoughnessWeight * steps.Clamped(x, y) / Math.Max(known.Clamped(x, y), LeastKnown);
        for (var y = 0; y < cells.Height; y++)
        {
            for (var (left, x) = (-1, 0); x <= cells.Width; x++)
            {
                if (x < cells.Width && hole[x, y])
                    continue;
                var (from, to) = (Measured(left < 0 ? x : left, y), Measured(x == cells.Width ? left : x, y));
                for (var inside = left + 1; inside <= Math.Min(x, cells.Width - 1); inside++)
                    cells[inside, y].W = float.Lerp(from, to, (float)(inside - left) / (x - left));
                left = x;
            }
        }
    }

    /// <summary>
    /// Where a row is alike on both sides of the hole, draws it across. A skirting board or a rail is too thin to be seen
    /// at the coarsest scale, and patches alone would end it on either side.
    /// </summary>
    private static void ContinueRows(Grid<Vector4> cells, Grid<bool> hole)
    {
        for (var y = 0; y < cells.Height; y++)
        {
            for (var (left, x) = (-1, 0); x < cells.Width; x++)
            {
                if (hole[x, y])
                    continue;
                var likeness = left < 0
                    ? 0
                    : Easing.SmoothStep(UnlikeLevels, 0, (cells[left, y] - cells[x, y]).AsVector3().Length());
                for (var inside = left + 1; inside < x && likeness > 0; inside++)
                {
                    var across = Vector4.Lerp(cells[left, y], cells[x, y], (float)(inside - left) / (x - left));
                    cells[inside, y] = Vector4.Lerp(cells[inside, y], across, likeness);
                }

                left = x;
            }
        }
    }
}
