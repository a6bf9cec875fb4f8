using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// What the photo shows of one cloth, from which more of it is synthesised. A print is made by image quilting of its own patches.
/// A plain cloth is a base colour for each row, times quilted folds and weave, so a logo or a pocket is not repeated.
/// </summary>
internal sealed class Swatch
{
    // About 14 square centimetres. Fewer known cells tell a colour, but no texture.
    private const int EnoughCells = 150;

    // In cells. Detail is what differs from the mean within this radius.
    public const int DetailRadius = 7;

    // A colour counts as the base colour if it matches it this well.
    public const float BaseColourMatch = 0.25f;

    // Robust z-scores. An inlier may be copied as a sample of a print, and an outlier is foreign to it.
    private const float InlierScore = 2.6f, OutlierScore = 4.5f;

    // Added to a luma before it divides, so that noise in black cloth stays small.
    public const float LumaOffset = 25;

    // The most that a fold may brighten or darken a textured cloth and a plain one, as a fraction.
    private const float DeepRelief = 0.3f, ShallowRelief = 0.15f;

    // For a garment of which nothing shows.
    private static readonly Vector3 Charcoal = new(45);

    private readonly MaterialRegion[] _own;
    private readonly Dictionary<MaterialRegion, (Grid<bool> Typical, ImageQuilting.Source Source)> _samples = [];
    private readonly Vector3 _colour;
    private readonly Vector3[] _baseColours;
    private readonly Pattern _pattern;

    /// <param name="own">The regions that are to be inpainted, whose rows correspond.</param>
    /// <param name="borrowed">The same cloth elsewhere.</param>
    public Swatch(MaterialRegion[] own, MaterialRegion[] borrowed)
    {
        _own = own;
        MaterialRegion[] all = [.. own, .. borrowed];
        var colours = RepresentativeColours(all);
        var isScant = colours.Count < EnoughCells;
        // Of a shoe under a trouser leg, only a rim may show.
        if (colours.Count == 0)
        {
            colours =
                [.. own.SelectMany(region => region.Chart.SeenWhere((x, y) => region.Chart.Labels[x, y] == region.Material))];
        }

        var statistics = new ClothStatistics(all);
        var means = statistics.Means;
        _colour = colours.Count == 0 ? Charcoal : InMedianLight(LumaChroma.Dominant(colours), RepresentativeColours(all));
        _baseColours = BaseColourRows(region => region.Colours);
        _pattern = own[0].Material is Label.Shoe or Label.Belt ? Pattern.Blocks
            : isScant ? Pattern.Plain
            : statistics.FindPattern(IsBaseColour, own[0].Chart.Part.IsArm());
        // Where there are no pockets or lapels, whatever varies may go round, deep folds too.
        _pattern = (own[0].Material, _pattern) switch
        {
            (Label.Skirt or Label.Top, Pattern.Textured) => Pattern.Fine,
            (Label.Skirt, Pattern.Blocks) => Pattern.Bold,
            _ => _pattern,
        };
        if (_pattern >= Pattern.Textured)
        {
            _colour = LumaChroma.Dominant(RepresentativeColours(all, region => means[region]));
            _baseColours = BaseColourRows(region => means[region]);
        }

        var zScore = _pattern >= Pattern.Textured ? statistics.RobustZScore() : null;
        foreach (var (region, mean) in means)
        {
            var typical = new Grid<bool>(mean.Width, mean.Height, (x, y) => _pattern switch
            {
                Pattern.Plain => IsBaseColour(region, x, y),
                Pattern.Textured or Pattern.Fine => zScore!(region, x, y) < OutlierScore,
                _ => true,
            });
            var valid = new Grid<bool>(mean.Width, mean.Height, (x, y) => region.Known[x, y]
                && (zScore is null
                    ? IsBaseColour(region, x, y)
                    : _pattern == Pattern.Bold || zScore(region, x, y) < InlierScore));
            var gain = IsPrint ? DelightingGain(region, valid) : null;
            var values = gain is not null
                ? new(mean.Width, mean.Height, (x, y) => region.Colours[x, y] * gain[x, y])
                : Relief(
                    new(mean.Width, mean.Height, (x, y) => region.Colours[x, y] - BaseColourAt(region, y) + _colour),
                    valid, _pattern == Pattern.Textured ? DeepRelief : ShallowRelief);
            _samples[region] = (typical, new(values, valid, own.Contains(region) ? region.FirstRow : null));
        }
    }

    private bool IsPrint => _pattern is Pattern.Fine or Pattern.Bold;

    /// <summary>The known colours that are representative of the back too, or all if those are few.</summary>
    public static List<Vector3> RepresentativeColours(
        IEnumerable<MaterialRegion> regions, Func<MaterialRegion, Grid<Vector3>>? colours = null)
    {
        var (representative, rest) = (new List<Vector3>(), new List<Vector3>());
        foreach (var region in regions)
        {
            var values = colours?.Invoke(region) ?? region.Colours;
            foreach (var (x, y) in region.KnownCells)
                (IsRepresentative(region, x, y) ? representative : rest).Add(values[x, y]);
        }

        return representative.Count >= EnoughCells ? representative : [.. representative, .. rest];
    }

    public InpaintedRegion Inpaint(MaterialRegion region)
    {
        var (typical, canvas) = _samples[region];
        var sources = _samples.Values.Select(sample => sample.Source).ToArray();
        var quilt = ImageQuilting.Inpaint(WithBack(region, canvas), region.Wanted, sources, IsPrint);
        var known = canvas.Valid.Map(valid => valid ? 1f : 0);
        var gain = DelightingGain(region, canvas.Valid);
        var delit = new Grid<Vector3>(gain.Width, gain.Height, (x, y) => region.Colours[x, y] * gain[x, y]);
        if (IsPrint && quilt is not null)
            return new(MaterialRegion.BlendSeams(quilt, delit, known), typical, gain);

        var plain = MaterialRegion.BlendSeams(
            new(typical.Width, typical.Height, (x, y) => BaseColourAt(region, y) * Wrinkles(region, x, y)), delit, known);
        var colours = quilt is null
            ? plain
            : new(plain.Width, plain.Height, (x, y) => plain[x, y] + (plain[x, y] + new Vector3(LumaOffset)) * quilt[x, y]);
        return new(colours, typical, gain);
    }

    /// <summary>
    /// The back starts as a copy of the front, which keeps motifs and folds that are larger than a patch whole.
    /// </summary>
    private static ImageQuilting.Source WithBack(MaterialRegion region, ImageQuilting.Source front)
    {
        var (width, height) = (front.Valid.Width, front.Valid.Height);
        int Opposite(int x) => (width * 3 / 2 - 1 - x) % width;
        return front with
        {
            Values = new(width, height, (x, y) => front.Values[front.Valid[x, y] ? x : Opposite(x), y]),
            Valid = new(width, height, (x, y) =>
                front.Valid[x, y] || (front.Valid[Opposite(x), y] && IsRepresentative(region, Opposite(x), y))),
        };
    }

    /// <summary>
    /// A colour in the cloth's median light. A back in the colour of its shade or its sunlight looks like another cloth.
    /// </summary>
    private static Vector3 InMedianLight(Vector3 commonest, List<Vector3> colours)
    {
        var same = colours.FindAll(colour => LumaChroma.Matches(colour, commonest) > BaseColourMatch / 2);
        return same.Count == 0 ? commonest : LumaChroma.Median(same);
    }

    /// <summary>
    /// Whether a cell also tells what the back wears. The middle of a chest may show a placket, a picture or another layer,
    /// and the top of a foot a sock.
    /// </summary>
    public static bool IsRepresentative(MaterialRegion region, int x, int y)
    {
        // Half a placket's or a picture's width, and a sock's height.
        const float ChestRadians = 0.4f, AnkleRows = 24;
        return (region.Chart.Part, region.Material) switch
        {
            (BodyPart.Torso, Label.Top or Label.Outer) => MathF.Abs(region.Chart.Around(x)) > ChestRadians,
            var (part, _) => !part.IsFoot() || region.Top + y > AnkleRows,
        };
    }

    /// <summary>A sleeve creases round the arm. Without that, a beige one looks like skin.</summary>
    private static float Wrinkles(MaterialRegion region, int x, int y)
    {
        // The share by which a crease darkens, and the creases' spacing.
        const float Depth = 0.09f, ApartCells = 8;

        // The radius of the circle through the noise, which sets how much a crease wanders round the arm.
        const float Wander = 0.8f;

        // A crease lies where the noise is 0, and ends at this noise. The colour is unchanged this share of the way out.
        const float CreaseEdge = 0.5f, Neutral = 0.6f;
        if (!region.Chart.Part.IsArm() || !region.Wanted[x, y])
            return 1;
        var (sine, cosine) = MathF.SinCos(region.Chart.Around(x));
        var noise = ValueNoise.At(new(Wander * sine, y / ApartCells + sine, Wander * cosine)).X;
        return 1 + Depth * (MathF.Min(MathF.Abs(noise), CreaseEdge) * 2 - Neutral);
    }

    /// <summary>A high-pass filter: folds and weave, as a fraction of the local mean.</summary>
    /// <param name="most">The fraction by which a fold may brighten or darken the cloth, and of its hue that is kept.</param>
    private static Grid<Vector3> Relief(Grid<Vector3> colours, Grid<bool> valid, float most)
    {
        var mean = colours.NormalisedBlur(valid.Map(isValid => isValid ? 1f : 0), DetailRadius, fade: 1e-4f);
        return new(mean.Width, mean.Height, (x, y) =>
        {
            if (!valid[x, y])
                return default;
            var detail = colours[x, y] - mean[x, y];
            var lumaChange = new Vector3(Colours.Luma(detail) / (Colours.Luma(mean[x, y]) + LumaOffset));
            var change = Vector3.Lerp(lumaChange, detail / (mean[x, y] + new Vector3(LumaOffset)), most);
            return change * most / MathF.Sqrt(most * most + change.LengthSquared() / 3);
        });
    }

    /// <summary>
    /// Delighting: the gain that removes most of the photo's low-frequency light, and leaves the cloth's folds.
    /// </summary>
    private Grid<Vector3> DelightingGain(MaterialRegion region, Grid<bool> valid)
    {
        // The share of the light that is removed, and the largest gain either way.
        const float PlainShare = 0.65f, PlainGain = 1.8f;

        // In a print, some of what varies is the motif itself, so less is taken, and from further round.
        const float PrintShare = 0.8f, PrintGain = 1.25f;
        const int PrintRadius = 3 * DetailRadius;
        var (radius, share, most) = IsPrint ? (PrintRadius, PrintShare, PrintGain) : (DetailRadius, PlainShare, PlainGain);
        var lit = new Grid<Vector3>(valid.Width, valid.Height, (x, y) =>
            new(MathF.Log(
                (Colours.Luma(BaseColourAt(region, y)) + LumaOffset) / (Colours.Luma(region.Colours[x, y]) + LumaOffset))));
        if (IsPrint)
            lit = lit.Map(log => Vector3.Exp(-log));
        var lowPass = lit.NormalisedBlur(valid.Map(isValid => isValid ? 1f : 0), radius, fade: 1e-4f);
        return lowPass.Map(broad => Vector3.Clamp(
            Vector3.Exp(share * (IsPrint ? -Vector3.Log(broad + new Vector3(1e-3f)) : broad)), new(1 / most), new(most)));
    }

    private Vector3 BaseColourAt(MaterialRegion region, int y) =>
        _own.Contains(region) ? _baseColours[Math.Clamp(region.FirstRow + y, 0, _baseColours.Length - 1)] : _colour;

    private bool IsBaseColour(MaterialRegion region, int x, int y) =>
        LumaChroma.Matches(region.Colours[x, y], BaseColourAt(region, y)) > BaseColourMatch;

    /// <summary>
    /// A row keeps a colour of its own, as a cuff or a broad stripe does, only if nearly all of it has that colour.
    /// </summary>
    private Vector3[] BaseColourRows(Func<MaterialRegion, Grid<Vector3>> colours)
    {
        // The share of a ring that must be known, and the share of that which must agree.
        const float Known = 0.22f, Uniform = 0.85f;

        // Scores of LumaChroma.Matches, between which a row's colour goes from its own to the cloth's.
        const float OtherCloth = 0.15f, SameCloth = 0.45f;

        // Rows within which colours are smoothed, and gaps are bridged.
        const int Reach = 24;

        // In rows' worth of weight: what a gap needs round it to be bridged, and the pull towards the cloth's own colour.
        const float LeastNear = Reach / 4, ClothWeight = Reach / 2f;
        var byRow = _own.Where(region => !region.Chart.Part.IsFoot())
            .SelectMany(region => region.KnownCells.Select(cell => (
                Row: region.FirstRow + cell.Y, region.Chart.Part, Colour: colours(region)[cell.X, cell.Y], region.Colours.Width)))
            .ToLookup(cell => cell.Row);
        var rows = Enumerable.Range(0, _own.Max(region => region.FirstRow + region.Colours.Height)).Select(row =>
            byRow[row].Sum(cell => 1f / cell.Width) > Known
            // A band on one limb alone is a fold, or something that is held.
            && byRow[row].DistinctBy(cell => cell.Part).ToArray() is not [{ Part: >= BodyPart.LeftArm }]
            && byRow[row].Select(cell => cell.Colour).ToArray() is var seen
            && LumaChroma.Median(seen) is var median
            && seen.Count(other => LumaChroma.Matches(other, median) > BaseColourMatch) > Uniform * seen.Length
                // Lesser differences are light, which the back does not share.
                ? Vector3.Lerp(median, _colour, Easing.SmoothStep(OtherCloth, SameCloth, LumaChroma.Matches(median, _colour)))
                : (Vector3?)null).ToArray();
        // A bilateral filter down the rows, which smooths within a stripe and keeps its borders.
        return [.. rows.Select((seen, row) =>
        {
            var near = Enumerable.Range(row - Reach, 2 * Reach + 1).Where(other => rows.ElementAtOrDefault(other) is not null)
                .Select(other => (Colour: rows[other]!.Value, Weight: 1 - MathF.Abs(other - row) / (Reach + 1))).ToArray();
            var like = seen ?? (near.Sum(other => other.Weight) > LeastNear ? near.MaxBy(other => other.Weight).Colour : _colour);
            var sum = near.Append((Colour: _colour, Weight: ClothWeight)).Aggregate(
                new Vector4(like, 1) * 1e-2f,
                (total, other) => total + new Vector4(other.Colour, 1) * other.Weight * LumaChroma.Matches(other.Colour, like));
            return sum.AsVector3() / sum.W;
        })];
    }
}
