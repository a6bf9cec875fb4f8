using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// What the photo shows of one cloth, from which more of it is made. A print is quilted from its own patches. A plain cloth
/// is a ground colour for each row, times quilted folds and weave, so a logo or a pocket is not repeated.
/// </summary>
internal sealed class Swatch
{
    // About 14 square centimetres. Fewer known cells tell a colour, but no texture.
    private const int EnoughCells = 150;

    // In cells. Detail is what differs from the mean within this radius.
    public const int DetailRadius = 7;

    // A colour is of the ground if it matches it this well.
    public const float OfTheGround = 0.25f;

    // In robust standard deviations: a stretch of print is a sample of it within the first, and foreign beyond the second.
    private const float Usual = 2.6f, Odd = 4.5f;

    // Added to a luma before it divides, so that noise in black cloth stays small.
    public const float Black = 25;

    // For a garment of which nothing shows.
    private static readonly Vector3 Charcoal = new(45);

    private readonly MaterialRegion[] _own;
    private readonly Dictionary<MaterialRegion, (Grid<bool> Typical, ImageQuilting.Source Source)> _samples = [];
    private readonly Vector3 _colour;
    private readonly Vector3[] _ground;
    private readonly Pattern _pattern;

    /// <param name="own">The pieces that are to be filled, whose rows correspond.</param>
    /// <param name="lent">The same cloth elsewhere.</param>
    public Swatch(MaterialRegion[] own, MaterialRegion[] lent)
    {
        _own = own;
        MaterialRegion[] all = [.. own, .. lent];
        var colours = Telling(all);
        var isScant = colours.Count < EnoughCells;
        // Of a shoe under a trouser leg, only a rim may show.
        if (colours.Count == 0)
            colours = [.. own.SelectMany(piece => piece.Sheet.SeenWhere((x, y) => piece.Sheet.Labels[x, y] == piece.Material))];
        var statistics = new ClothStatistics(all);
        var means = statistics.Means;
        _colour = colours.Count == 0 ? Charcoal : InUsualLight(LumaChroma.Dominant(colours), Telling(all));
        _ground = GroundRows(piece => piece.Colours);
        _pattern = own[0].Material is Label.Shoe or Label.Belt ? Pattern.Blocks
            : isScant ? Pattern.Plain
            : statistics.FindPattern(IsGround, own[0].Sheet.Part.IsArm());
        // Where there are no pockets or lapels, whatever varies may go round, deep folds too.
        _pattern = (own[0].Material, _pattern) switch
        {
            (Label.Skirt or Label.Top, Pattern.Textured) => Pattern.Fine,
            (Label.Skirt, Pattern.Blocks) => Pattern.Bold,
            _ => _pattern,
        };
        if (_pattern >= Pattern.Textured)
        {
            _colour = LumaChroma.Dominant(Telling(all, piece => means[piece]));
            _ground = GroundRows(piece => means[piece]);
        }

        var oddness = _pattern >= Pattern.Textured ? statistics.Oddness() : null;
        foreach (var (piece, mean) in means)
        {
            var typical = new Grid<bool>(mean.Width, mean.Height, (x, y) => _pattern switch
            {
                Pattern.Plain => IsGround(piece, x, y),
                Pattern.Textured or Pattern.Fine => oddness!(piece, x, y) < Odd,
                _ => true,
            });
            var valid = new Grid<bool>(mean.Width, mean.Height, (x, y) =>
                piece.Known[x, y] && (oddness is null
                    ? IsGround(piece, x, y) : _pattern == Pattern.Bold || oddness(piece, x, y) < Usual));
            var gain = IsPrint ? Evening(piece, valid) : null;
            var values = gain is not null ? new(mean.Width, mean.Height, (x, y) => piece.Colours[x, y] * gain[x, y])
                : Relief(new(mean.Width, mean.Height, (x, y) => piece.Colours[x, y] - GroundOf(piece, y) + _colour), valid,
                    _pattern == Pattern.Textured ? 0.3f : 0.15f);
            _samples[piece] =
                (typical, new(values, valid, own.Contains(piece) ? piece.FirstRow : null));
        }
    }

    private bool IsPrint => _pattern is Pattern.Fine or Pattern.Bold;

    /// <summary>The known colours that tell what the back wears, or all if those are few.</summary>
    public static List<Vector3> Telling(IEnumerable<MaterialRegion> pieces, Func<MaterialRegion, Grid<Vector3>>? colours = null)
    {
        var (telling, rest) = (new List<Vector3>(), new List<Vector3>());
        foreach (var piece in pieces)
        {
            var values = colours?.Invoke(piece) ?? piece.Colours;
            foreach (var (x, y) in piece.KnownCells)
                (Tells(piece, x, y) ? telling : rest).Add(values[x, y]);
        }

        return telling.Count >= EnoughCells ? telling : [.. telling, .. rest];
    }

    public FilledRegion Fill(MaterialRegion piece)
    {
        var (typical, canvas) = _samples[piece];
        var quilt =
            ImageQuilting.Fill(WithBack(piece, canvas), piece.Wanted, [.. _samples.Values.Select(sample => sample.Source)], IsPrint);
        var known = canvas.Valid.Map(valid => valid ? 1f : 0);
        var gain = Evening(piece, canvas.Valid);
        var even = new Grid<Vector3>(gain.Width, gain.Height, (x, y) => piece.Colours[x, y] * gain[x, y]);
        if (IsPrint && quilt is not null)
            return new(MaterialRegion.Meet(quilt, even, known), typical, gain);

        var plain = MaterialRegion.Meet(
            new(typical.Width, typical.Height, (x, y) => GroundOf(piece, y) * Wrinkles(piece, x, y)), even, known);
        return new(
            quilt is null ? plain : new(plain.Width, plain.Height, (x, y) =>
                plain[x, y] + (plain[x, y] + new Vector3(Black)) * quilt[x, y]),
            typical, gain);
    }

    /// <summary>The back starts as the front, which keeps motifs and folds that are larger than a patch whole.</summary>
    private static ImageQuilting.Source WithBack(MaterialRegion piece, ImageQuilting.Source front)
    {
        var (width, height) = (front.Valid.Width, front.Valid.Height);
        int Through(int x) => (width * 3 / 2 - 1 - x) % width;
        return front with
        {
            Values = new(width, height, (x, y) => front.Values[front.Valid[x, y] ? x : Through(x), y]),
            Valid = new(width, height, (x, y) =>
                front.Valid[x, y] || (front.Valid[Through(x), y] && Tells(piece, Through(x), y))),
        };
    }

    /// <summary>A colour in the cloth's usual light: a back in the shade's or the sun's looks like another cloth.</summary>
    private static Vector3 InUsualLight(Vector3 commonest, List<Vector3> colours)
    {
        var same = colours.FindAll(colour => LumaChroma.Matches(colour, commonest) > OfTheGround / 2);
        return same.Count == 0 ? commonest : LumaChroma.Median(same);
    }

    /// <summary>The middle of a chest may show a placket, a picture or another layer, and the top of a foot a sock.</summary>
    public static bool Tells(MaterialRegion piece, int x, int y)
    {
        // Half a placket's or a picture's width, and a sock's height.
        const float ChestRadians = 0.4f, AnkleRows = 24;
        return (piece.Sheet.Part, piece.Material) switch
        {
            (BodyPart.Torso, Label.Top or Label.Outer) => MathF.Abs(piece.Sheet.Around(x)) > ChestRadians,
            var (part, _) => !part.IsFoot() || piece.Top + y > AnkleRows,
        };
    }

    /// <summary>A sleeve creases round the arm. Without that, a beige one looks like skin.</summary>
    private static float Wrinkles(MaterialRegion piece, int x, int y)
    {
        // The share by which a crease darkens, and the creases' spacing.
        const float Depth = 0.09f, ApartCells = 8;
        if (!piece.Sheet.Part.IsArm() || !piece.Wanted[x, y])
            return 1;
        var (sine, cosine) = MathF.SinCos(piece.Sheet.Around(x));
        return 1 + Depth
            * (MathF.Min(MathF.Abs(Noise.At(new(0.8f * sine, y / ApartCells + sine, 0.8f * cosine)).X), 0.5f) * 2 - 0.6f);
    }

    /// <param name="most">The share by which a fold may brighten or darken the cloth, and of its hue that is kept.</param>
    private static Grid<Vector3> Relief(Grid<Vector3> colours, Grid<bool> valid, float most)
    {
        var mean = colours.Spread(valid.Map(isValid => isValid ? 1f : 0), DetailRadius, fade: 1e-4f);
        return new(mean.Width, mean.Height, (x, y) => !valid[x, y] ? default
            : Vector3.Lerp(new(Colours.Luma(colours[x, y] - mean[x, y]) / (Colours.Luma(mean[x, y]) + Black)),
                (colours[x, y] - mean[x, y]) / (mean[x, y] + new Vector3(Black)), most) is var change
                ? change * most / MathF.Sqrt(most * most + change.LengthSquared() / 3)
                : default);
    }

    /// <summary>The gain that takes most of the photo's broad light off the cloth, and leaves its folds.</summary>
    private Grid<Vector3> Evening(MaterialRegion piece, Grid<bool> valid)
    {
        // In a print, some of what varies is the motif itself, so less is taken, and from further round.
        var (radius, share, most) = IsPrint ? (3 * DetailRadius, 0.8f, 1.25f) : (DetailRadius, 0.65f, 1.8f);
        var lit = new Grid<Vector3>(valid.Width, valid.Height, (x, y) =>
            new(MathF.Log((Colours.Luma(GroundOf(piece, y)) + Black) / (Colours.Luma(piece.Colours[x, y]) + Black))));
        if (IsPrint)
            lit = lit.Map(log => Vector3.Exp(-log));
        return lit.Spread(valid.Map(isValid => isValid ? 1f : 0), radius, fade: 1e-4f).Map(broad => Vector3.Clamp(
            Vector3.Exp(share * (IsPrint ? -Vector3.Log(broad + new Vector3(1e-3f)) : broad)), new(1 / most), new(most)));
    }

    private Vector3 GroundOf(MaterialRegion piece, int y) =>
        _own.Contains(piece) ? _ground[Math.Clamp(piece.FirstRow + y, 0, _ground.Length - 1)] : _colour;

    private bool IsGround(MaterialRegion piece, int x, int y) => LumaChroma.Matches(piece.Colours[x, y], GroundOf(piece, y)) > OfTheGround;

    /// <summary>
    /// A row keeps a colour of its own, as a cuff or a broad stripe does, only if nearly all of it has that colour.
    /// </summary>
    private Vector3[] GroundRows(Func<MaterialRegion, Grid<Vector3>> colours)
    {
        // The share of a ring that must be known, and the share of that which must agree.
        const float Known = 0.22f, Uniform = 0.85f;

        // As Tone.Matches has it: a row's colour is its own below the first, and the cloth's from the second.
        const float OtherCloth = 0.15f, SameCloth = 0.45f;

        // Rows within which colours are smoothed, and gaps are bridged.
        const int Reach = 24;
        var byRow = _own.Where(piece => !piece.Sheet.Part.IsFoot()).SelectMany(piece => piece.KnownCells.Select(cell =>
            (Row: piece.FirstRow + cell.Y, piece.Sheet.Part, Colour: colours(piece)[cell.X, cell.Y], Width: piece.Colours.Width)))
                .ToLookup(cell => cell.Row);
        var rows = Enumerable.Range(0, _own.Max(piece => piece.FirstRow + piece.Colours.Height)).Select(row =>
            byRow[row].Sum(cell => 1f / cell.Width) > Known
            // A band on one limb alone is a fold, or something that is held.
            && byRow[row].DistinctBy(cell => cell.Part).ToArray() is not [{ Part: >= BodyPart.LeftArm }]
            && byRow[row].Select(cell => cell.Colour).ToArray() is var seen
            && LumaChroma.Median(seen) is var median
            && seen.Count(other => LumaChroma.Matches(other, median) > OfTheGround) > Uniform * seen.Length
                // Lesser differences are light, which the back does not share.
                ? Vector3.Lerp(median, _colour, Easing.SmoothStep(OtherCloth, SameCloth, LumaChroma.Matches(median, _colour)))
                : (Vector3?)null).ToArray();
        return [.. rows.Select((seen, row) =>
        {
            var near = Enumerable.Range(row - Reach, 2 * Reach + 1).Where(other => rows.ElementAtOrDefault(other) is not null)
                .Select(other => (Colour: rows[other]!.Value, Weight: 1 - MathF.Abs(other - row) / (Reach + 1))).ToArray();
            var like = seen ?? (near.Sum(other => other.Weight) > Reach / 4 ? near.MaxBy(other => other.Weight).Colour : _colour);
            var sum = near.Append((Colour: _colour, Weight: Reach / 2f)).Aggregate(new Vector4(like, 1) * 1e-2f, (total, other) =>
                total + new Vector4(other.Colour, 1) * other.Weight * LumaChroma.Matches(other.Colour, like));
            return sum.AsVector3() / sum.W;
        })];
    }
}
