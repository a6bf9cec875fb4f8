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

    public int Width => sums.Width;

    public int Height => sums.Height;

    public Vector2 Cell((float Around, float Down) place) => new((place.Around / MathF.Tau + 0.5f) * Width, place.Down / Unrolling.CellMetres);

    public float Around(int column) => ((column + 0.5f) / Width - 0.5f) * MathF.Tau;

    public void Add(Vector2 cell, Vector3 colour, float confidence)
    {
        sums.At(cell) += new Vector4(colour, 1) * confidence;
        counts.At(cell)++;
    }

    public Vector3 Colour(int x, int y) => sums[x, y].AsVector3() / (sums[x, y].W + 1e-9f);

    public float Confidence(int x, int y) => sums[x, y].W / Math.Max(counts[x, y], 1);

    public bool Seen(int x, int y) => Confidence(x, y) >= Sure;

    public List<Vector3> SeenWhere(Func<int, int, bool> wanted) =>
        [.. from y in Enumerable.Range(0, Height) from x in Enumerable.Range(0, Width) where Seen(x, y) && wanted(x, y) select Colour(x, y)];

    /// <summary>A blur of the seen cells' values alone. It fades to 0 as they thin out below the share <paramref name="fade"/>.</summary>
    public Grid<Vector3> Spread(Func<int, int, Vector3> value, float metres, float fade)
    {
        var radius = (int)(metres / Unrolling.CellMetres);
        var weighted = new Grid<Vector4>(Width, Height, (x, y) => Confidence(x, y) is > 0 and var weight ? new Vector4(value(x, y), 1) * weight : default);
        var planes = Enumerable.Range(0, 4).Select(channel => weighted.Map(cell => cell[channel]).Blur(radius)).ToArray();
        return new(Width, Height, (x, y) => new Vector3(planes[0][x, y], planes[1][x, y], planes[2][x, y]) / (planes[3][x, y] + fade));
    }

    /// <summary>Shades a guess towards the seen colours beside it, so that the two meet without a seam.</summary>
    public Grid<Vector3> Meet(Grid<Vector3> guess, float metres, Func<int, float> strengthOfRow)
    {
        var correction = Spread((x, y) => Colour(x, y) - guess[x, y], metres, fade: 0.12f);
        return new(Width, Height, (x, y) => guess[x, y] + correction[x, y] * strengthOfRow(y));
    }
}
