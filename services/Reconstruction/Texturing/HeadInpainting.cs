using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Completes a head: hair behind a hairline and skin before it, with a hat above and a collar below.</summary>
internal sealed class HeadInpainting
{
    /// <summary>Degrees from the front, and the height of short hair's edge there, in metres above the eyes.</summary>
    private static readonly (float Degrees, float Height)[] Hairline =
    [
        (0, 0.06f),
        (35, 0.055f),
        (55, 0.028f),
        (72, -0.005f),
        (80, -0.02f),
        (88, 0.012f),
        (104, 0.012f),
        (114, -0.02f),
        (124, -0.055f),
        (145, -0.075f),
        (180, -0.08f),
    ];

    // About 2 square centimetres. Fewer cells of a thing are a parsing error.
    private const int EnoughCells = 25;

    // From here round, a photo from the front sees the head at a slant.
    private const float SideDegrees = 45;

    // The angles below are in degrees from the front. A cheek begins here.
    private const float Cheek = 35;

    // A jacket's lapel turns into its collar between the first two, and a collar is highest at the nape.
    private const float Lapel = 60, Collar = 75, Nape = 160;

    // Long hair begins to cover the head's side at the temple, and covers it from the ear.
    private const float Temple = 66, Ear = 84;

    // In metres: half the width of a collar's edge, and of a hairline.
    private const float Sharp = 0.002f, Soft = 0.009f;

    // Above this confidence, a cell's label is still of use.
    private const float Glimpsed = 0.1f;

    // The radius of the blur that softens a mask's edge.
    private const int FeatherCells = 2;

    private readonly Chart _chart;
    private readonly HeadFrame _head;
    private readonly Vector3 _skin;
    private readonly SkinTone _skinTone;
    private readonly Hairstyle _style;
    private readonly bool _isSymmetric;

    public HeadInpainting(Chart chart, ClothedMesh mesh, SkinTone skinTone, Hairstyle style, Func<Vector3, ProceduralHair> hair)
    {
        // Metres clear of the eyes, which glasses may hide, and of the hairline, which may recede.
        const float Clear = 0.012f;

        // Hair that is not seen is this many times darker than the skin. A bald crown has this many bare cells to one of hair.
        const int UnseenHairDarker = 4, BaldRatio = 2;
        (_chart, _head, _style, _isSymmetric) = (chart, mesh.Head, style, mesh.HasOwnFace);
        FaceSeen = chart.SeenWhere((x, y) => Degrees(x) < SideDegrees && Height(y) < -Clear && Height(y) > _head.Nose.Y - Clear
            && chart.Labels[x, y] is Label.Skin or Label.Glasses).Count >= EnoughCells;
        (_skinTone, _skin) = (skinTone, skinTone.Colour);
        List<Vector3> Crown(bool bare) => chart.SeenWhere((x, y) =>
            Height(y) > EdgeOfHair(Degrees(x)) + Clear && chart.Labels[x, y] == Label.Skin == bare);
        var (hairs, bare) = (Crown(bare: false), Crown(bare: true));
        Scalp = hairs.Count > 0 && !style.HasHat ? LumaChroma.Dominant(hairs) : _skin / UnseenHairDarker;
        IsBald = style.IsScalp || bare.Count > BaldRatio * hairs.Count;
        Hair = hair(Scalp);
    }

    public bool FaceSeen { get; }

    public bool IsBald { get; }

    public Vector3 Scalp { get; }

    public ProceduralHair Hair { get; }

    /// <param name="shoulders">The colour of the upper back, and whether it is a jacket's, which always has a collar.</param>
    public PaintedChart Complete((Vector3 Colour, bool IsJacket) shoulders)
    {
        // The neck lies in the jaw's shade. A collar that is open at the throat still goes round the back, and rises there.
        const float NeckLight = 0.9f, ThroatDegrees = 35, HatWeave = 0.04f, CollarRise = 0.05f, JacketCollar = -0.035f;

        // Skin at the side that is less like the face than this is an earring, or the scene.
        const float LeastSimilarity = 0.15f;

        // In cells: how far the face's own light is carried round, and how far a seam is smoothed.
        const int LightCells = 14, SeamCells = 6;

        // Each fades out where the mean weight of what was seen falls below these. This share of the face's light is kept.
        const float LightFade = 0.03f, SeamFade = 0.05f, LightShare = 0.85f;

        // In metres of height above the hairline: the range that seen hair counts for, and how far strands shift the line.
        const float CoveredMetres = 0.04f, StrandMetres = 0.005f;
        var rows = Enumerable.Range(0, _chart.Height).ToArray();
        (int Row, Vector3 Colour) hat = _style.HasHat ? Ring(rows, label => label == Label.Hat, 0) : default;
        var worn = Ring([.. rows.Where(y => Height(y) < _head.Chin.Y).Reverse()], label => label.IsCloth(), ThroatDegrees);
        var collarTop = MathF.Max(Height(_chart.Height - worn.Rows), shoulders.IsJacket ? _head.Chin.Y + JacketCollar : -1);
        var collar = worn.Rows == 0 ? shoulders.Colour : worn.Colour;
        float Collared(int x, int y) =>
            Easing.SmoothStep(Sharp, -Sharp, Height(y) - collarTop - CollarRise * Easing.SmoothStep(Lapel, Nape, Degrees(x)))
            * (worn.Rows > 0 ? 1 : shoulders.IsJacket ? Easing.SmoothStep(Lapel, Collar, Degrees(x)) : 0);
        // A collar beside the jaw, or the rim of the face, is smeared along the side of the head.
        bool IsSmear(int x, int y) => Degrees(x) > SideDegrees && _chart.Confidence[x, y] > 0 && _chart.Labels[x, y] switch
        {
            Label.Skin => _skinTone.Similarity(_chart.Colours[x, y]) < LeastSimilarity,
            var label => label.IsCloth() && Height(y) > _head.Chin.Y,
        };
        var trust = new Grid<float>(_chart.Width, _chart.Height, (x, y) => IsSmear(x, y) ? 0 : 1).Blur(FeatherCells)
            .Map(share => share * share);
        var covered = CoveredByHair();
        var weights = new Grid<float>(_chart.Width, _chart.Height, (x, y) => _chart.Confidence[x, y] * trust[x, y]);
        var face = _chart.Colours.Map(colour => colour - _skin).NormalisedBlur(new(_chart.Width, _chart.Height, (x, y) =>
            _chart.Labels[x, y] == Label.Skin && Degrees(x) > Cheek ? weights[x, y] : 0), LightCells, LightFade);
        var eye = MathF.Atan2(_head.Eye.X, _head.Eye.Z);
        var mirrorsSharply = _isSymmetric || ((float[])[eye, -eye]).Any(around =>
            _chart.Cell((around, CylindricalUnwrap.CrownMetres)) is var cell && !_chart.Seen((int)cell.X, (int)cell.Y));
        var glasses = _chart.SeenWhere((x, y) => _chart.Labels[x, y] == Label.Glasses);
        var frame = glasses.Count > EnoughCells ? LumaChroma.Median(glasses) : (Vector3?)null;
        var soft = _chart.Colours.NormalisedBlur(weights, SeamCells, fade: 1e-3f);
        var guess = new Grid<Vector3>(_chart.Width, _chart.Height, (x, y) =>
        {
            var (degrees, height) = (Degrees(x), Height(y));
            var (around, down) = (_chart.Around(x), CylindricalUnwrap.CrownMetres - height);
            var light = float.Lerp(1, NeckLight, Easing.SmoothStep(0, _head.Chin.Y, height));
            var bare = BareSkin.Shaded(_skin + LightShare * face[x, y], light);
            var under = Vector3.Lerp(
                FaceSeen ? bare : PlainFace.Paint(_head, around, height, bare, Scalp), collar, Collared(x, y));
            var edge = float.Lerp(
                EdgeOfHair(degrees), MathF.Min(EdgeOfHair(degrees), -_style.Drop), Easing.SmoothStep(Temple, Ear, degrees));
            var hairy = IsBald ? 0 : Easing.SmoothStep(-Soft, Soft,
                MathF.Max(height - edge, CoveredMetres * (covered[x, y] - 0.5f)) + StrandMetres * Hair.Strands(around, down));
            var drawn = Vector3.Lerp(PlainFace.WithTemple(around, height, PlainFace.WithEar(around, height, under), frame),
                Hair.At(around, down), hairy);
            drawn = y < hat.Row ? hat.Colour * (1 + HatWeave * Hair.Strands(around, down)) : drawn;
            // One side of a head is the best guess at the other. But on the mannequin's face, unless half is hidden, the
            // mirror image would repeat the corner of an eye that was seen, so there only its shade is taken.
            var mirror = _chart.Width - 1 - x;
            var sharpness = MathF.Max(Easing.SmoothStep(Lapel, Collar, degrees), hairy);
            var other = mirrorsSharply
                ? _chart.Colours[mirror, y]
                : Vector3.Lerp(soft[mirror, y], _chart.Colours[mirror, y], sharpness);
            return Vector3.Lerp(drawn, other, Easing.SmoothStep(Chart.Sure / 2, Chart.Sure * 3 / 2, weights[mirror, y]));
        });
        var seam = new Grid<Vector3>(_chart.Width, _chart.Height, (x, y) => _chart.Colours[x, y] - guess[x, y])
            .NormalisedBlur(weights, SeamCells, SeamFade);
        return new(
            new(_chart.Width, _chart.Height, (x, y) =>
                Collared(x, y) < 0.5f ? Label.Skin : shoulders.IsJacket ? Label.Outer : Label.Top),
            new(_chart.Width, _chart.Height, (x, y) => guess[x, y] + seam[x, y]), trust, new(1, 1, Vector3.One));
    }

    /// <summary>From 0 to 1. Hair that is seen on a temple or a cheek goes on to the back, and up to the crown.</summary>
    private Grid<float> CoveredByHair()
    {
        // Even short hair is followed this many metres below the eyes.
        const float LeastDrop = 0.02f;
        var covered = new Grid<float>(_chart.Width, _chart.Height);
        var lowest = -MathF.Max(_style.Drop, LeastDrop);
        foreach (var y in Enumerable.Range(0, _chart.Height).Where(y => Height(y) > lowest).Reverse())
        {
            foreach (var x in Enumerable.Range(0, _chart.Width).Where(x => Degrees(x) > SideDegrees).OrderBy(Degrees))
            {
                covered[x, y] = _chart.Labels[x, y] != Label.Scene ? _chart.Labels[x, y] == Label.Hair ? 1 : 0
                    : MathF.Max(covered[x - Math.Sign(_chart.Around(x)), y], covered.Clamped(x, y + 1));
            }
        }

        return covered.Blur(FeatherCells);
    }

    /// <summary>How many of some rows, taken in order, a hat or a collar covers all round, and its colour.</summary>
    private (int Rows, Vector3 Colour) Ring(int[] rows, Func<Label, bool> worn, float fromDegrees)
    {
        // A cell of anything else counts this much against a row, so a row that is only half covered is left out.
        const float UncoveredCost = 1.2f;
        var cells = Array.ConvertAll(rows, y => Enumerable.Range(0, _chart.Width)
            .Where(x => _chart.Confidence[x, y] > Glimpsed && Degrees(x) >= fromDegrees
                && (y < _chart.Height / 2 || _chart.Labels[x, y] != Label.Hair))
            .ToLookup(x => worn(_chart.Labels[x, y]), x => _chart.Colours[x, y]));
        var count = BandSegmentation.BestEnd(cells.Select(row => row[true].Count() - UncoveredCost * row[false].Count()));
        return cells[..count].SelectMany(row => row[true]).ToList() is { Count: >= EnoughCells } colours
            ? (count, LumaChroma.Dominant(colours))
            : default;
    }

    private static float Height(int row) => CylindricalUnwrap.CrownMetres - (row + 0.5f) * CylindricalUnwrap.CellMetres;

    private static float EdgeOfHair(float degrees)
    {
        var next = Math.Max(Array.FindIndex(Hairline, point => point.Degrees >= degrees), 1);
        var (from, to) = (Hairline[next - 1], Hairline[next]);
        return float.Lerp(from.Height, to.Height, (degrees - from.Degrees) / (to.Degrees - from.Degrees));
    }

    private float Degrees(int column) => float.RadiansToDegrees(MathF.Abs(_chart.Around(column)));
}
