using Reenact.Graphics;
using static Reenact.Reconstruction.Swatch;

namespace Reenact.Reconstruction;

/// <summary>The local mean colour and local contrast round each known cell of a cloth, which tell a print from folds.</summary>
internal sealed class ClothStatistics
{
    private readonly Dictionary<MaterialRegion, Grid<float>> _contrasts;

    public ClothStatistics(MaterialRegion[] all)
    {
        Means = all.ToDictionary(region => region, region =>
            region.Colours.NormalisedBlur(region.Weights, DetailRadius, fade: 1e-4f));
        _contrasts = all.ToDictionary(region => region, region =>
        {
            var contrasts = new Grid<Vector3>(region.Known.Width, region.Known.Height, (x, y) =>
                new(region.Known[x, y] ? Contrast(region.Colours[x, y], Means[region][x, y]) : 0));
            return contrasts.NormalisedBlur(region.Weights, DetailRadius, fade: 1e-4f).Map(contrast => contrast.X);
        });
    }

    public Dictionary<MaterialRegion, Grid<Vector3>> Means { get; }

    /// <summary>
    /// A print has contrast nearly everywhere, or no one base colour. Folds, shadows and logos leave flat stretches.
    /// </summary>
    public Pattern FindPattern(Func<MaterialRegion, int, int, bool> isBase, bool isSleeve)
    {
        // The lower quartile of the local contrast is above these in a textured cloth and in a print.
        const float TextureContrast = 0.115f, PrintContrast = 0.19f;

        // The median contrast is above this in a print whose motifs lie far apart.
        const float SparsePrintContrast = 0.24f;

        // Folds only darken. So a textured cloth has motifs if this fraction of its cells is this much paler than the local mean.
        const float SomeMotifs = 0.07f, Paler = 1.3f;

        // A cloth has a base colour if this fraction of it matches one colour, or would in other light.
        const float LeastBase = 0.62f, NearlyAll = 0.85f;

        // One known cell in this many is sampled.
        const int Stride = 3;
        var cells = Means.Keys.SelectMany(region => region.KnownCells.Where((_, index) => index % Stride == 0).Select(cell => (
            Contrast: _contrasts[region][cell.X, cell.Y],
            Mean: Means[region][cell.X, cell.Y],
            IsRepresentative: IsRepresentative(region, cell.X, cell.Y),
            IsBase: isBase(region, cell.X, cell.Y),
            Luma: Colours.Luma(region.Colours[cell.X, cell.Y])))).ToArray();
        var representative = cells.Where(cell => cell.IsRepresentative).DefaultIfEmpty(cells[0]).ToArray();
        var blend = LumaChroma.Dominant([.. representative.Select(cell => cell.Mean)]);
        var ordered = cells.Select(cell => cell.Contrast).Order().ToArray();
        var lowerQuartile = ordered[cells.Length / 4];
        var blending = representative.Average(cell => LumaChroma.Matches(cell.Mean, blend) > BaseColourMatch ? 1f : 0);
        var blends = blending > LeastBase;
        var motifs = representative.Average(cell =>
            !cell.IsBase && cell.Luma + LumaOffset > Paler * (Colours.Luma(cell.Mean) + LumaOffset) ? 1f : 0);
        var median = ordered[cells.Length / 2];
        if (lowerQuartile > PrintContrast || median > (motifs > SomeMotifs ? TextureContrast : SparsePrintContrast))
            return blending > NearlyAll ? Pattern.Fine : Pattern.Bold;
        return lowerQuartile > TextureContrast && blends ? Pattern.Textured
            : blends || representative.Count(cell => cell.IsBase) > LeastBase * representative.Length ? Pattern.Plain
            : isSleeve ? Pattern.Plain
            : Pattern.Blocks;
    }

    /// <summary>
    /// How unlike the rest of a print a cell's local mean and contrast are, as a robust z-score: the distance from the median, in
    /// standard deviations that are estimated from the median absolute deviation (MAD).
    /// </summary>
    public Func<MaterialRegion, int, int, float> RobustZScore()
    {
        // One known cell in this many is sampled.
        const int Stride = 5;

        // A normal distribution's standard deviation is about this many times its MAD.
        const float DeviationsPerMad = 1.5f;

        // Of the luma, the two chromas and the contrast. Without a floor, noise in a very even print would be an outlier.
        var leastDeviation = new Vector4(5, 3.5f, 3.5f, 0.05f);
        Vector4 Descriptor(MaterialRegion region, int x, int y) =>
            new(LumaChroma.OfMaterial(Means[region][x, y]), _contrasts[region][x, y]);
        var descriptors = Means.Keys.SelectMany(region => region.KnownCells.Where((_, index) => index % Stride == 0)
            .Select(cell => Descriptor(region, cell.X, cell.Y))).ToArray();
        static Vector4 Median(Vector4[] values) => new(
            [.. Enumerable.Range(0, 4).Select(axis => values.Select(value => value[axis]).Order().ElementAt(values.Length / 2))]);
        var median = Median(descriptors);
        var mad = Median(Array.ConvertAll(descriptors, descriptor => Vector4.Abs(descriptor - median)));
        var deviation = Vector4.Max(DeviationsPerMad * mad, leastDeviation);
        return (region, x, y) => ((Descriptor(region, x, y) - median) / deviation).Length();
    }

    /// <summary>Folds change only the luma, so a change of hue counts for more, except in the dark, where it is noise.</summary>
    private static float Contrast(Vector3 colour, Vector3 mean)
    {
        // A contrast of 1 is a change in luma of the mean over this divisor plus this floor, or this change in hue.
        const float LumaDivisor = 3, LumaFloor = 4 * LumaOffset, HueScale = 80;

        // At this luma, hue counts half.
        const float DarkLuma = 3 * LumaOffset;
        var luma = Colours.Luma(mean);
        var hue = (LumaChroma.OfMaterial(colour) - LumaChroma.OfMaterial(mean)) with { X = 0 };
        return MathF.Abs(Colours.Luma(colour) - luma) / (luma / LumaDivisor + LumaFloor)
            + hue.Length() / HueScale * luma / (luma + DarkLuma);
    }
}

internal enum Pattern
{
    Plain,

    /// <summary>Plain cloths of several colours. What shows is kept, and the commonest goes round the back.</summary>
    Blocks,

    /// <summary>
    /// Deep folds, or a faint print. The two cannot be told apart, so both get a base colour and a deep relief.
    /// </summary>
    Textured,

    /// <summary>A print that blends to one colour from afar.</summary>
    Fine,

    /// <summary>Large motifs.</summary>
    Bold,
}
