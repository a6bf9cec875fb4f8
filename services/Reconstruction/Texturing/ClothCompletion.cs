using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Completes a part from what was seen of it. Plain cloth gets its rings' colours and a little grain, so no logo or tie
/// is repeated; a print is carried on with patches of itself (image quilting, after Efros and Freeman, 2001).
/// </summary>
internal sealed class ClothCompletion
{
    private const int Candidates = 48;
    private const int WidestLimb = 200;

    // The most that plain cloth's grain changes its colour, in sRGB levels.
    private const float GrainLevels = 5;

    private readonly Sheet sheet;
    private readonly Vector3[] rings;
    private readonly Grid<Vector3> detail;
    private readonly Grid<bool> seen;
    private readonly Vector3[] means;
    private readonly float[] print;
    private readonly Label[] labels;
    private readonly int patch;

    private ClothCompletion(Sheet sheet, Vector3[] rings)
    {
        (this.sheet, this.rings) = (sheet, rings);
        seen = new(sheet.Width, sheet.Height, sheet.Seen);
        var broad = sheet.Spread(sheet.Colour, 0.018f, fade: 1e-4f);
        detail = new(sheet.Width, sheet.Height, (x, y) => seen[x, y] ? sheet.Colour(x, y) - broad[x, y] : default);
        patch = sheet.Width > WidestLimb ? 24 : 14;
        (means, print) = (new Vector3[sheet.Height], new float[sheet.Height]);
        labels = sheet.RowLabels();
        MeasureRows();
    }

    /// <param name="twin">The same cloth seen elsewhere, laid out alike: the other limb, or the mirror image.</param>
    /// <param name="garment">A piece of the cloth that this part is likely cut from.</param>
    public static Grid<Vector3> Complete(Sheet own, Sheet? twin, Vector3[] rings, Grid<Vector3>? garment = null)
    {
        var known = twin is null ? own : own.BackedBy(twin);
        var cloth = new ClothCompletion(known, rings);
        float Plain(int row) => 1 - cloth.print[row];
        // A chest has pockets and plackets, which a back has not.
        float Creasing(int row) => own.Width > WidestLimb ? float.Lerp(0.35f, 0.9f, Ramp.Smooth(170, 230, row)) : 0.8f;
        var guess = cloth.Quilt();
        var folds = Folds.Of(known, rings);
        for (var cell = 0; cell < folds.Cells.Length; cell++)
            guess.Cells[cell] +=
                (guess.Cells[cell] + new Vector3(10))
                * (folds.Cells[cell] * Plain(cell / own.Width) * Creasing(cell / own.Width));
        if (twin is not null)
        {
            // Only broad stretches are borrowed, and they fade in: the twin lies in another light.
            var (quilt, borrowed) = (guess, cloth.seen.Map(seen => seen ? 1f : 0).Blur(3));
            guess = new(own.Width, own.Height, (x, y) =>
                Vector3.Lerp(quilt[x, y], known.Colour(x, y), cloth.seen[x, y] ? Ramp.Smooth(0.6f, 1, borrowed[x, y]) : 0));
        }

        if (garment is not null)
            cloth.CutFrom(garment, guess);
        guess = own.BridgeHoles(own.Meet(guess, 0.04f, row => 0.4f * Plain(row)), row => 0.85f * Plain(row));
        return own.Meet(guess, 0.006f, row => 0.7f * Plain(row));
    }

    /// <summary>A print has contrast nearly everywhere, a logo or lapel only in places: so judge by a low quantile.</summary>
    private void MeasureRows()
    {
        const int Band = 12, LeastCells = 400;
        const float PlainContrast = 13, PrintContrast = 17;
        // Over a few centimetres, so that the gaps between thin stripes count as busy too.
        var busy = sheet.Spread((x, y) => new(Tone.Of(detail[x, y]).Length()), 0.012f, fade: 1e-4f);
        // What is left of a row beside a hand has had its rarer colours taken out, so only well-seen rows are asked.
        var cells = Enumerable.Range(0, sheet.Height)
            .Select(y => Enumerable.Range(0, sheet.Width).Count(x => seen[x, y]))
            .ToArray();
        var enough = 0.45f * cells.Order().ElementAt(cells.Length * 3 / 4);
        for (var row = 0; row < sheet.Height; row++)
        {
            var (contrasts, sum) = (new List<float>(), Vector3.Zero);
            for (var reach = 0; reach < sheet.Height && (reach <= Band || contrasts.Count < LeastCells); reach++)
            {
                foreach (
                    var y in ((int[])[row - reach, row + reach + 1]).Where(y => y >= 0 && y < sheet.Height && cells[y] >= enough))
                {
                    for (var x = 0; x < sheet.Width; x += 2)
                    {
                        if (!seen[x, y])
                            continue;
                        contrasts.Add(busy[x, y].X);
                        sum += sheet.Colour(x, y);
                    }
                }
            }

            contrasts.Sort();
            (means[row], print[row]) =
                contrasts.Count == 0 ? (rings[row], 0) : (sum / contrasts.Count, contrasts[contrasts.Count / 4]);
        }

        // A short busy stretch is a belt or a neckline, and a short plain one is where an arm lay: the garment decides.
        const int Run = 80, ShortestPrint = 45;
        var steady = Enumerable.Range(0, sheet.Height)
            .Select(row => print.Where((_, other) => Math.Abs(other - row) <= Run && IsSameGarment(row, other)).Order().ToArray())
            .Select(near => near.Length < ShortestPrint ? 0 : near[near.Length * 6 / 10]).ToArray();
        var usual = Enumerable.Range(0, sheet.Height)
            .Select(row => means.Where((_, other) => Math.Abs(other - row) <= Run && IsSameGarment(row, other)).ToArray())
            .Select(near => near.Aggregate(Vector3.Add) / near.Length).ToArray();
        for (var row = 0; row < sheet.Height; row++)
            (print[row], means[row]) = (
                Ramp.Smooth(PlainContrast, PrintContrast, steady[row]), Vector3.Lerp(means[row], usual[row], 0.7f));
    }

    /// <summary>A sleeve shows its print narrow and creased, so where it matches the torso's it takes that instead.</summary>
    private void CutFrom(Grid<Vector3> garment, Grid<Vector3> guess)
    {
        const float LeastSpread = 25;
        var mean = garment.Cells.Aggregate(Vector3.Add) / garment.Cells.Length;
        if (garment.Cells.Average(colour => Tone.Distance(colour, mean)) < LeastSpread)
            return;
        for (var y = 0; y < guess.Height; y++)
        {
            var share = print[y] * Ramp.Smooth(45, 30, Tone.Distance(means[y], mean));
            for (var x = 0; x < guess.Width; x++)
                guess[x, y] = Vector3.Lerp(guess[x, y], garment[x % garment.Width, y % garment.Height], share);
        }
    }

    private bool IsSameGarment(int row, int other) =>
        Vector3.Distance(Tone.OfMaterial(means[row]), Tone.OfMaterial(means[other])) < (labels[row] == labels[other] ? 60 : 30);

    private Grid<Vector3> Quilt()
    {
        var sources = (from y in Enumerable.Range(0, Math.Max(sheet.Height - patch, 0))
                       from x in Enumerable.Range(0, sheet.Width - patch)
                       where (x + y) % 2 == 0 && IsWhole(x, y)
                       select (X: x, Y: y)).ToArray();
        var sums = new Grid<Vector4>(sheet.Width, sheet.Height);
        var random = new Random(1);
        var stride = patch * 3 / 4;
        for (var top = -patch / 4; top < sheet.Height && sources.Length > 0; top += stride)
        {
            var level = sources.OrderBy(source => Math.Abs(source.Y - top)).Take(Math.Max(sources.Length / 6, 1)).ToArray();
            for (var left = -patch / 4; left < sheet.Width; left += stride)
            {
                var tries = random.GetItems(level, Candidates / 2).Concat(random.GetItems(sources, Candidates / 2));
                Paste(sums, left, top, tries.MinBy(source => Mismatch(sums, left, top, source)));
            }
        }

        return new(sheet.Width, sheet.Height, (x, y) => (sums[x, y].AsVector3() + rings[y] * 1e-5f) / (sums[x, y].W + 1e-5f));
    }

    private bool IsWhole(int left, int top)
    {
        for (var y = 0; y <= 4; y++)
            for (var x = 0; x <= 4; x++)
                if (!seen[left + x * (patch - 1) / 4, top + y * (patch - 1) / 4])
                    return false;
        return true;
    }

    private float Mismatch(Grid<Vector4> sums, int left, int top, (int X, int Y) source)
    {
        var cost = 0f;
        for (var y = Math.Max(-top, 0); y < Math.Min(patch, sheet.Height - top); y += 2)
        {
            var (row, from) = (top + y, source.Y + y);
            for (var x = Math.Max(-left, 0); x < Math.Min(patch, sheet.Width - left); x += 2)
            {
                var (colour, placed) = (sheet.Colour(source.X + x, from), sums[left + x, row]);
                var known =
                    seen[left + x, row] ? sheet.Colour(left + x, row)
                    : placed.W > 0 ? placed.AsVector3() / placed.W
                    : colour;
                var asPrint =
                    Vector3.Distance(colour, known) + Vector3.Distance(means[row], means[from]) + 60 * (1 - print[from]);
                cost += float.Lerp(Vector3.Distance(colour, rings[row]), asPrint, print[row]);
            }
        }

        return cost;
    }

    private void Paste(Grid<Vector4> sums, int left, int top, (int X, int Y) source)
    {
        for (var y = Math.Max(-top, 0); y < Math.Min(patch, sheet.Height - top); y++)
        {
            for (var x = Math.Max(-left, 0); x < Math.Min(patch, sheet.Width - left); x++)
            {
                var (row, fromX, fromY) = (top + y, source.X + x, source.Y + y);
                var plain = rings[row] + new Vector3(Math.Clamp(Colours.Luma(detail[fromX, fromY]), -GrainLevels, GrainLevels));
                var colour = seen[fromX, fromY] ? Vector3.Lerp(plain, sheet.Colour(fromX, fromY), print[row]) : plain;
                // Steep feathering: a wide cross-fade would wash the print out.
                var inset = (Math.Min(x, patch - 1 - x) + 0.5f) * (Math.Min(y, patch - 1 - y) + 0.5f);
                sums[left + x, row] += new Vector4(colour, 1) * (inset * inset);
            }
        }
    }
}
