using Reenact.Graphics;
using static Reenact.Reconstruction.Swatch;

namespace Reenact.Reconstruction;

/// <summary>The mean colour and the contrast round each known cell of a cloth, which tell a print from folds.</summary>
internal sealed class ClothStatistics
{
    private readonly Dictionary<MaterialRegion, Grid<float>> _contrasts;

    public ClothStatistics(MaterialRegion[] all)
    {
        Means = all.ToDictionary(piece => piece, piece => piece.Colours.Spread(piece.Weights, DetailRadius, fade: 1e-4f));
        _contrasts = all.ToDictionary(piece => piece, piece => new Grid<Vector3>(piece.Known.Width, piece.Known.Height, (x, y) =>
            new(piece.Known[x, y] ? Contrast(piece.Colours[x, y], Means[piece][x, y]) : 0))
            .Spread(piece.Weights, DetailRadius, fade: 1e-4f).Map(contrast => contrast.X));
    }

    public Dictionary<MaterialRegion, Grid<Vector3>> Means { get; }

    /// <summary>
    /// A print has contrast nearly everywhere, or no one ground. Folds, shadows and logos leave calm stretches.
    /// </summary>
    public Pattern FindPattern(Func<MaterialRegion, int, int, bool> isGround, bool isSleeve)
    {
        // The contrast that all but the calmest quarter of a texture has, and of a print.
        const float Lively = 0.115f, Busy = 0.19f;

        // The same for half of a print whose motifs lie far apart.
        const float Sparse = 0.24f;

        // Folds only darken. So a lively cloth with this share of cells that are this much paler than those round them has
        // motifs.
        const float SomeMotifs = 0.07f, Paler = 1.3f;

        // A cloth has a ground if this share of it matches one colour, or would in other light.
        const float LeastGround = 0.62f, NearlyAll = 0.85f;
        var cells = Means.Keys.SelectMany(piece => piece.KnownCells.Where((_, index) => index % 3 == 0).Select(cell => (
            Contrast: _contrasts[piece][cell.X, cell.Y], Mean: Means[piece][cell.X, cell.Y], Tells: Tells(piece, cell.X, cell.Y),
            IsGround: isGround(piece, cell.X, cell.Y), Luma: Colours.Luma(piece.Colours[cell.X, cell.Y])))).ToArray();
        var telling = cells.Where(cell => cell.Tells).DefaultIfEmpty(cells[0]).ToArray();
        var blend = LumaChroma.Dominant([.. telling.Select(cell => cell.Mean)]);
        var ordered = cells.Select(cell => cell.Contrast).Order().ToArray();
        var calmest = ordered[cells.Length / 4];
        var blending = telling.Average(cell => LumaChroma.Matches(cell.Mean, blend) > OfTheGround ? 1f : 0);
        var blends = blending > LeastGround;
        var motifs = telling.Average(cell =>
            !cell.IsGround && cell.Luma + Black > Paler * (Colours.Luma(cell.Mean) + Black) ? 1f : 0);
        return calmest > Busy || ordered[cells.Length / 2] > (motifs > SomeMotifs ? Lively : Sparse) ? blending > NearlyAll
            ? Pattern.Fine : Pattern.Bold
            : calmest > Lively && blends ? Pattern.Textured
            : blends || telling.Count(cell => cell.IsGround) > LeastGround * telling.Length ? Pattern.Plain
            : isSleeve ? Pattern.Plain
            : Pattern.Blocks;
    }

    /// <summary>How unlike the rest of a print the stretch round a cell is, in its mean colour and its contrast.</summary>
    public Func<MaterialRegion, int, int, float> Oddness()
    {
        var leastSpread = new Vector4(5, 3.5f, 3.5f, 0.05f);
        Vector4 Look(MaterialRegion piece, int x, int y) => new(LumaChroma.OfMaterial(Means[piece][x, y]), _contrasts[piece][x, y]);
        var looks = Means.Keys.SelectMany(piece => piece.KnownCells.Where((_, index) => index % 5 == 0)
            .Select(cell => Look(piece, cell.X, cell.Y))).ToArray();
        static Vector4 Median(Vector4[] values) =>
            new([.. Enumerable.Range(0, 4)
                .Select(axis => values.Select(value => value[axis]).Order().ElementAt(values.Length / 2))]);
        var usual = Median(looks);
        var spread = Vector4.Max(1.5f * Median(Array.ConvertAll(looks, look => Vector4.Abs(look - usual))), leastSpread);
        return (piece, x, y) => ((Look(piece, x, y) - usual) / spread).Length();
    }

    /// <summary>Folds change only the luma, so a change of hue counts for more, except in the dark, where it is noise.</summary>
    private static float Contrast(Vector3 colour, Vector3 mean)
    {
        var (luma, hue) = (Colours.Luma(mean), (LumaChroma.OfMaterial(colour) - LumaChroma.OfMaterial(mean)) with { X = 0 });
        return MathF.Abs(Colours.Luma(colour) - luma) / (luma / 3 + 4 * Black) + hue.Length() / 80 * luma / (luma + 3 * Black);
    }
}

internal enum Pattern
{
    Plain,

    /// <summary>Plain cloths of several colours. What shows is kept, and the commonest goes round the back.</summary>
    Blocks,

    /// <summary>Deep folds, or a faint print: the two cannot be told apart, so both get a ground and a deep relief.</summary>
    Textured,

    /// <summary>A print that blends to one colour from afar.</summary>
    Fine,

    /// <summary>Large motifs.</summary>
    Bold,
}
