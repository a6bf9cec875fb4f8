using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Completes a head: hair behind a hairline, skin before it, and the neck's own rings below.</summary>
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

    private readonly Sheet sheet;
    private readonly HeadFrame head;
    private readonly Vector3 skin;
    private readonly float hairDrop;

    public HeadCompletion(Sheet sheet, HeadFrame head, Vector3 complexion, float hairDrop, Func<Vector3, HairLook> hair)
    {
        const int EnoughCells = 25;
        (this.sheet, this.head, this.hairDrop) = (sheet, head, hairDrop);
        var cheeks = sheet.SeenWhere(
            (x, y) =>
                Degrees(x) < 42 && Height(y) < -0.015f && Height(y) > head.Nose.Y - 0.008f && sheet.LabelAt(x, y) != Label.Hair);
        FaceSeen = cheeks.Count >= EnoughCells;
        skin = FaceSeen ? Tone.Median(cheeks) : complexion;

        var scalp = sheet.SeenWhere((x, y) => Height(y) > EdgeOfHair(Degrees(x)) + 0.012f);
        var unlikeSkin = scalp.FindAll(colour => Tone.Distance(colour, skin) > 30);
        Scalp =
            unlikeSkin.Count > scalp.Count / 3 ? Tone.Dominant(unlikeSkin)
            : scalp.Count > 0 ? Tone.Dominant(scalp)
            : skin * 0.5f;
        Hair = hair(Scalp);
    }

    public bool FaceSeen { get; }

    public Vector3 Scalp { get; }

    public HairLook Hair { get; }

    public Grid<Vector3> Complete()
    {
        var neck = !FaceSeen
            ? null
            : RingColours.Of(
                [
                    .. Enumerable
                        .Range(0, sheet.Height)
                        .Select(row => sheet.Witnesses(row, (_, label) => label == Label.Hair ? 0 : 1).ToArray()),
                ],
                enough: sheet.Width / 12f);
        var eye = MathF.Atan2(head.Eye.X, head.Eye.Z);
        var inProfile = ((float[])[eye, -eye]).Any(around =>
            sheet.Cell((around, Unrolling.CrownMetres)) is var cell && !sheet.Seen((int)cell.X, (int)cell.Y));
        var soft = sheet.Spread(sheet.Colour, 0.012f, fade: 1e-3f);
        var guess = new Grid<Vector3>(sheet.Width, sheet.Height, (x, y) =>
        {
            var (degrees, height) = (Degrees(x), Height(y));
            var under = Vector3.Lerp(skin, neck?[y] ?? skin, Ramp.Smooth(head.Chin.Y + 0.015f, head.Chin.Y - 0.005f, height));
            var (around, down) = (sheet.Around(x), Unrolling.CrownMetres - height);
            var edge = float.Lerp(EdgeOfHair(degrees), MathF.Min(EdgeOfHair(degrees), -hairDrop), Ramp.Smooth(62, 80, degrees));
            var hairy = Ramp.Smooth(-0.007f, 0.007f, height - edge + 0.004f * Hair.Strands(around, down));
            var drawn = Vector3.Lerp(
                FaceSeen ? under : PlainFace.Paint(head, around, height, under, Scalp),
                Hair.At(around, down),
                hairy);
            // One side of a head is the best guess at the other. But unless half the face is hidden, its mirror image
            // would repeat the corner of an eye that was seen, so there only its shade is taken.
            var mirror = sheet.Width - 1 - x;
            var other = inProfile
                ? sheet.Colour(mirror, y)
                : Vector3.Lerp(soft[mirror, y], sheet.Colour(mirror, y), MathF.Max(Ramp.Smooth(55, 70, degrees), hairy));
            return Vector3.Lerp(drawn, other, Ramp.Smooth(0.3f, 0.9f, sheet.Confidence(mirror, y)));
        });
        return sheet.Meet(guess, 0.012f, _ => 1);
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
