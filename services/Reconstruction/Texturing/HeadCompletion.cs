using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Completes a head: hair behind a hairline and skin before it, with a hat above and a collar below.</summary>
internal sealed class HeadCompletion
{
    /// <summary>Degrees from the front, and the height of short hair's edge there, in metres above the eyes.</summary>
    private static readonly (float Degrees, float Height)[] Hairline =
    [
        (0, 0.06f),
        (35, 0.055f),
        (55, 0.028f),
        (72, -0.005f),
        (85, 0.008f),
        (104, 0),
        (120, -0.05f),
        (145, -0.075f),
        (180, -0.08f),
    ];

    private const int EnoughCells = 25;

    private readonly Sheet sheet;
    private readonly HeadFrame head;
    private readonly Vector3 skin;
    private readonly float hairDrop;

    public HeadCompletion(Sheet sheet, HeadFrame head, Vector3 complexion, float hairDrop, Func<Vector3, HairLook> hair)
    {
        (this.sheet, this.head, this.hairDrop) = (sheet, head, hairDrop);
        FaceSeen = sheet.SeenWhere((x, y) => Degrees(x) < 42 && Height(y) < -0.015f && Height(y) > head.Nose.Y - 0.008f
            && sheet.Labels[x, y] is Label.Skin or Label.Glasses).Count >= EnoughCells;
        skin = complexion;
        List<Vector3> Crown(bool bare) => sheet.SeenWhere((x, y) =>
            Height(y) > EdgeOfHair(Degrees(x)) + 0.012f && sheet.Labels[x, y] == Label.Skin == bare);
        Scalp = Crown(bare: false) is var hairs && hairs.Count > Crown(bare: true).Count / 2 ? Tone.Dominant(hairs)
            : Crown(bare: true).Count > 0 ? skin
            : skin / 2;
        Hair = hair(Scalp);
    }

    public bool FaceSeen { get; }

    public Vector3 Scalp { get; }

    public HairLook Hair { get; }

    public Paintwork Complete()
    {
        // The neck lies in the jaw's shade. A collar that is open at the throat still goes round the back.
        const float NeckLight = 0.92f, ThroatDegrees = 40, HatWeave = 0.04f;
        const int SeamCells = 4;
        var rows = Enumerable.Range(0, sheet.Height).ToArray();
        (int Row, Vector3 Colour) hat = Ring(rows, label => label == Label.Hat, 0);
        var worn = Ring([.. rows.Where(y => Height(y) < head.MouthCorner.Y).Reverse()], label => label.IsCloth(), ThroatDegrees);
        var collar = (Row: sheet.Height - worn.Rows, worn.Colour);
        var eye = MathF.Atan2(head.Eye.X, head.Eye.Z);
        var inProfile = ((float[])[eye, -eye]).Any(around =>
            sheet.Cell((around, Unrolling.CrownMetres)) is var cell && !sheet.Seen((int)cell.X, (int)cell.Y));
        var soft = sheet.Colours.Spread(sheet.Confidence, SeamCells, fade: 1e-3f);
        var guess = new Grid<Vector3>(sheet.Width, sheet.Height, (x, y) =>
        {
            var (degrees, height) = (Degrees(x), Height(y));
            var under = y >= collar.Row
                ? collar.Colour : BareSkin.Shaded(skin, float.Lerp(1, NeckLight, Ramp.Smooth(0, head.Chin.Y, height)));
            var (around, down) = (sheet.Around(x), Unrolling.CrownMetres - height);
            var edge = float.Lerp(EdgeOfHair(degrees), MathF.Min(EdgeOfHair(degrees), -hairDrop), Ramp.Smooth(62, 80, degrees));
            var hairy = Ramp.Smooth(-0.007f, 0.007f, height - edge + 0.004f * Hair.Strands(around, down));
            var drawn = Vector3.Lerp(
                FaceSeen ? under : PlainFace.Paint(head, around, height, under, Scalp),
                Hair.At(around, down),
                hairy);
            drawn = y < hat.Row ? hat.Colour * (1 + HatWeave * Hair.Strands(around, down)) : drawn;
            // One side of a head is the best guess at the other. But unless half the face is hidden, its mirror image
            // would repeat the corner of an eye that was seen, so there only its shade is taken.
            var mirror = sheet.Width - 1 - x;
            var other = inProfile
                ? sheet.Colours[mirror, y]
                : Vector3.Lerp(soft[mirror, y], sheet.Colours[mirror, y], MathF.Max(Ramp.Smooth(55, 70, degrees), hairy));
            return Vector3.Lerp(drawn, other, Ramp.Smooth(0.3f, 0.9f, sheet.Confidence[mirror, y]));
        });
        var seam = new Grid<Vector3>(sheet.Width, sheet.Height, (x, y) => sheet.Colours[x, y] - guess[x, y])
            .Spread(sheet.Confidence, SeamCells, fade: 0.12f);
        return new(
            new(1, sheet.Height, (_, y) => y >= collar.Row ? Label.Top : Label.Skin),
            new(sheet.Width, sheet.Height, (x, y) => guess[x, y] + seam[x, y]), new(1, 1, 1f), new(1, 1, Vector3.One));
    }

    /// <summary>How many of some rows, taken in order, a hat or a collar covers all round, and its colour.</summary>
    private (int Rows, Vector3 Colour) Ring(int[] rows, Func<Label, bool> worn, float fromDegrees)
    {
        var cells = Array.ConvertAll(rows, y => Enumerable.Range(0, sheet.Width)
            .Where(x =>
                sheet.Seen(x, y) && Degrees(x) >= fromDegrees && (y < sheet.Height / 2 || sheet.Labels[x, y] != Label.Hair))
            .ToLookup(x => worn(sheet.Labels[x, y]), x => sheet.Colours[x, y]));
        var count = Bands.BestEnd(cells.Select(row => row[true].Count() - 2f * row[false].Count()));
        return cells[..count].SelectMany(row => row[true]).ToList() is { Count: >= EnoughCells } colours
            ? (count, Tone.Dominant(colours))
            : default;
    }

    private static float Height(int row) => Unrolling.CrownMetres - (row + 0.5f) * Unrolling.CellMetres;

    private static float EdgeOfHair(float degrees)
    {
        var next = Math.Max(Array.FindIndex(Hairline, point => point.Degrees >= degrees), 1);
        var (from, to) = (Hairline[next - 1], Hairline[next]);
        return float.Lerp(from.Height, to.Height, (degrees - from.Degrees) / (to.Degrees - from.Degrees));
    }

    private float Degrees(int column) => float.RadiansToDegrees(MathF.Abs(sheet.Around(column)));
}
