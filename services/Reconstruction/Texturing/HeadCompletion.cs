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

    public HeadCompletion(Sheet sheet, HeadFrame head, Vector3 complexion)
    {
        const int EnoughCells = 25;
        (this.sheet, this.head) = (sheet, head);
        var cheeks = sheet.SeenWhere((x, y) => Degrees(x) < 42 && Height(y) < -0.015f && Height(y) > head.Nose.Y - 0.008f);
        FaceSeen = cheeks.Count >= EnoughCells;
        skin = FaceSeen ? Tone.Median(cheeks) : complexion;

        var scalp = sheet.SeenWhere((x, y) => Height(y) > EdgeOfHair(Degrees(x)) + 0.012f);
        var unlikeSkin = scalp.FindAll(colour => Tone.Distance(colour, skin) > 30);
        Hair =
            unlikeSkin.Count > scalp.Count / 3 ? Tone.Dominant(unlikeSkin)
            : scalp.Count > 0 ? Tone.Dominant(scalp)
            : skin * 0.5f;
    }

    public bool FaceSeen { get; }

    public Vector3 Hair { get; }

    public Grid<Vector3> Complete()
    {
        var neck = !FaceSeen
            ? null
            : RingColours.Of(
                [.. Enumerable.Range(0, sheet.Height).Select(row => sheet.Witnesses(row, (_, _) => 1).ToArray())],
                enough: sheet.Width / 12f);
        var (strands, hanging) = (Strands(sheet.Width, sheet.Height), HangingHair());
        var eye = MathF.Atan2(head.Eye.X, head.Eye.Z);
        var inProfile = ((float[])[eye, -eye]).Any(around =>
            sheet.Cell((around, Unrolling.CrownMetres)) is var cell && !sheet.Seen((int)cell.X, (int)cell.Y));
        var soft = sheet.Spread(sheet.Colour, 0.012f, fade: 1e-3f);
        var guess = new Grid<Vector3>(sheet.Width, sheet.Height, (x, y) =>
        {
            var (degrees, height) = (Degrees(x), Height(y));
            var under = Vector3.Lerp(skin, neck?[y] ?? skin, Ramp.Smooth(head.Chin.Y + 0.015f, head.Chin.Y - 0.005f, height));
            var hairy = Ramp.Smooth(-0.007f, 0.007f, height - EdgeOfHair(degrees) + 0.002f * strands[x, y]);
            hairy = MathF.Max(hairy, hanging[0, y] * (FaceSeen ? Ramp.Smooth(62, 76, degrees) : 0));
            var drawn = Vector3.Lerp(
                FaceSeen ? under : PlainFace.Paint(head, sheet.Around(x), height, under, Hair),
                Hair * (1 + 0.09f * strands[x, y]),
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

    /// <summary>Hair that hangs past the chin and is seen on the shoulders goes down the back too.</summary>
    public Grid<Vector3> LetDownOver(Grid<Vector3> cloth, Sheet torso)
    {
        const int ShoulderRows = 60, FallRows = 105, LeastCells = 40;
        const float FallRadians = 0.85f;
        int HairCells(int from) => Band(from).Count(colour => Tone.Distance(colour, Hair) < 30);
        List<Vector3> Band(int from) => torso.SeenWhere((_, y) => y >= from && y < from + ShoulderRows);
        var chin = (int)sheet.Cell((0, Unrolling.CrownMetres - head.Chin.Y)).Y;
        var garmentHasItsColour = HairCells(FallRows) > 0.15f * Band(FallRows).Count;
        if (HangingHair().Clamped(0, chin) < 0.5f || HairCells(0) < LeastCells || garmentHasItsColour)
            return cloth;
        var strands = Strands(cloth.Width, cloth.Height);
        return new(cloth.Width, cloth.Height, (x, y) =>
        {
            var fromSpine = (MathF.PI - MathF.Abs(torso.Around(x))) / FallRadians;
            var reach = new Vector2(fromSpine * Ramp.Smooth(-10, 45, y), y / (float)FallRows).Length() + 0.03f * strands[x, y];
            return Vector3.Lerp(
                cloth[x, y],
                Hair * (1 + 0.09f * strands[x, y]),
                fromSpine < 2 ? Ramp.Smooth(1, 0.94f, reach) : 0);
        });
    }

    private static float Height(int row) => Unrolling.CrownMetres - (row + 0.5f) * Unrolling.CellMetres;

    private static float EdgeOfHair(float degrees)
    {
        var next = Math.Max(Array.FindIndex(Hairline, point => point.Degrees >= degrees), 1);
        var (from, to) = (Hairline[next - 1], Hairline[next]);
        return float.Lerp(from.Height, to.Height, (degrees - from.Degrees) / (to.Degrees - from.Degrees));
    }

    private float Degrees(int column) => float.RadiansToDegrees(MathF.Abs(sheet.Around(column)));

    /// <summary>
    /// For each row, from 0 to 1: whether what is seen at the sides is hair, which then goes on round the back.
    /// </summary>
    private Grid<float> HangingHair()
    {
        const int OuterCells = 6;
        bool IsHair(Vector3 colour) => Tone.Distance(colour, Hair) < MathF.Min(45, Tone.Distance(colour, skin));
        bool EndsInHair(IEnumerable<int> inwards, int row) =>
            inwards.Where(x => sheet.Seen(x, row) && Degrees(x) > 45).Take(OuterCells).Count(x => IsHair(sheet.Colour(x, row)))
            > OuterCells / 2;
        var columns = Enumerable.Range(0, sheet.Width).ToArray();
        return new Grid<float>(1, sheet.Height, (_, row) =>
            EndsInHair(columns, row) || EndsInHair(columns.Reverse(), row) ? 1 : 0)
            .Blur(6)
            .Map(share => Ramp.Smooth(0.3f, 0.5f, share));
    }

    /// <summary>Noise of about unit size, drawn out down the head.</summary>
    private static Grid<float> Strands(int width, int height)
    {
        const float Persistence = 0.93f;
        var random = new Random(1);
        var noise = new Grid<float>(width, height);
        for (var y = 0; y < noise.Height; y++)
            for (var x = 0; x < noise.Width; x++)
                noise[x, y] = noise.Clamped(x, y - 1) * Persistence + (random.NextSingle() - 0.5f) * 1.3f;
        return noise;
    }
}
