using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>What the photo shows of one unrolled part.</summary>
internal sealed class Sheet(int width, int height)
{
    /// <summary>A cell with this confidence counts as seen.</summary>
    public const float Sure = 0.6f;

    // Colours times their confidence, then the confidence.
    private readonly Grid<Vector4> sums = new(width, height);
    private readonly Grid<int> counts = new(width, height);
    private readonly Grid<Label> labels = new(width, height);

    public int Width => sums.Width;

    public int Height => sums.Height;

    public Vector2 Cell((float Around, float Down) place) =>
        new((place.Around / MathF.Tau + 0.5f) * Width, place.Down / Unrolling.CellMetres);

    public float Around(int column) => ((column + 0.5f) / Width - 0.5f) * MathF.Tau;

    public void Add(Vector2 cell, Vector3 colour, float confidence, Label label = Label.Top)
    {
        labels.At(cell) = confidence > 0 ? label : labels.At(cell);
        sums.At(cell) += new Vector4(colour, 1) * confidence;
        counts.At(cell)++;
    }

    public Vector3 Colour(int x, int y) => sums[x, y].AsVector3() / (sums[x, y].W + 1e-9f);

    public Label LabelAt(int x, int y) => labels[x, y];

    /// <summary>Each row's commonest label, or that of the nearest row that was seen.</summary>
    public Label[] RowLabels()
    {
        var known = Enumerable.Range(0, Height).Select(row => (Row: row, Witnesses: Witnesses(row, (_, _) => 1).ToArray()))
            .Where(ring => ring.Witnesses.Length > 0)
            .Select(ring => (ring.Row, Label: ring.Witnesses.CountBy(witness => witness.Label).MaxBy(count => count.Value).Key))
            .DefaultIfEmpty().ToArray();
        return [.. Enumerable.Range(0, Height).Select(row => known.MinBy(ring => Math.Abs(ring.Row - row)).Label)];
    }

    public float Confidence(int x, int y) => sums[x, y].W / Math.Max(counts[x, y], 1);

    public bool Seen(int x, int y) => Confidence(x, y) >= Sure;

    public List<Vector3> SeenWhere(Func<int, int, bool> wanted) =>
        [
            .. from y in Enumerable.Range(0, Height)
            from x in Enumerable.Range(0, Width)
            where Seen(x, y) && wanted(x, y)
            select Colour(x, y),
        ];

    /// <param name="weigh">By the angle from the front and the label.</param>
    public IEnumerable<Witness> Witnesses(int row, Func<float, Label, float> weigh) =>
        from x in Enumerable.Range(0, row < Height ? Width : 0)
        where Seen(x, row)
        select new Witness(Colour(x, row), weigh(Around(x), labels[x, row]), labels[x, row]);

    /// <summary>Whether one half of the front is mostly hidden and the other is not.</summary>
    public bool IsSeenSideOn()
    {
        var halves = Array.ConvertAll([-1, 1], (int side) => SeenWhere((x, _) => Around(x) * side is > 0 and < 1.2f).Count);
        return halves.Min() < 0.35f * halves.Max();
    }

    public Sheet Mirrored() => Rearranged((x, y) => (this, Width - 1 - x, y));

    /// <summary>This sheet, with another's cells where it saw nothing itself.</summary>
    public Sheet BackedBy(Sheet other) =>
        Rearranged((x, y) => (Seen(x, y) || y >= other.Height || !other.Seen(x, y) ? this : other, x, y));

    /// <summary>
    /// A blur of the seen cells' values alone. It fades to 0 as they thin out below the share <paramref name="fade"/>.
    /// </summary>
    public Grid<Vector3> Spread(Func<int, int, Vector3> value, float metres, float fade)
    {
        var radius = (int)(metres / Unrolling.CellMetres);
        var weighted = new Grid<Vector4>(Width, Height, (x, y) =>
            Confidence(x, y) is > 0 and var weight ? new Vector4(value(x, y), 1) * weight : default);
        var planes = Enumerable.Range(0, 4).Select(channel => weighted.Map(cell => cell[channel]).Blur(radius)).ToArray();
        return new(Width, Height, (x, y) =>
            new Vector3(planes[0][x, y], planes[1][x, y], planes[2][x, y]) / (planes[3][x, y] + fade));
    }

    /// <summary>Shades a guess towards the seen colours beside it, so that the two meet without a seam.</summary>
    public Grid<Vector3> Meet(Grid<Vector3> guess, float metres, Func<int, float> strengthOfRow)
    {
        var correction = Spread((x, y) => Colour(x, y) - guess[x, y], metres, fade: 0.12f);
        return new(Width, Height, (x, y) => guess[x, y] + correction[x, y] * strengthOfRow(y));
    }

    /// <summary>Carries what runs down the cloth, such as a tie or an open jacket, through a hole that an arm has left.</summary>
    public Grid<Vector3> BridgeHoles(Grid<Vector3> guess, Func<int, float> strengthOfRow)
    {
        // The hole's own edge lies in the arm's shadow, so look this many cells past it.
        const int TallestHole = 90, Past = 8;
        var residual = Spread((x, y) => Colour(x, y) - guess[x, y], 2 * Unrolling.CellMetres, fade: 0.05f);
        var bridge = new Grid<Vector3>(Width, Height);
        for (var x = 0; x < Width; x++)
        {
            var seenRows = Enumerable.Range(0, Height).Where(y => Seen(x, y)).ToArray();
            for (var index = Past; index + Past + 1 < seenRows.Length; index++)
            {
                var (above, below) = (seenRows[index], seenRows[index + 1]);
                for (var y = above + 1; y < below && below - above <= TallestHole; y++)
                    bridge[x, y] = Vector3.Lerp(
                        residual[x, seenRows[index - Past]],
                        residual[x, seenRows[index + Past + 1]],
                        (y - above) / (float)(below - above));
            }
        }

        return new(Width, Height, (x, y) =>
            guess[x, y]
            + Enumerable.Range(-2, 5).Aggregate(Vector3.Zero, (sum, step) => sum + bridge.Clamped(x + step, y))
                * (strengthOfRow(y) / 5));
    }

    private Sheet Rearranged(Func<int, int, (Sheet Source, int X, int Y)> sourceOf)
    {
        var sheet = new Sheet(Width, Height);
        for (var y = 0; y < Height; y++)
        {
            for (var x = 0; x < Width; x++)
            {
                var (source, fromX, fromY) = sourceOf(x, y);
                (sheet.sums[x, y], sheet.counts[x, y]) = (source.sums[fromX, fromY], source.counts[fromX, fromY]);
                sheet.labels[x, y] = source.labels[fromX, fromY];
            }
        }

        return sheet;
    }
}
