using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A colour for every point of the surface, seen or not, guessed from the same part of the body.</summary>
internal sealed class Completion
{
    // Rows of the torso's sheet: the armpits, the waist and the crotch.
    private const int ShoulderRows = 100, WaistRow = 160, CrotchRow = 260;

    // The row of a leg's sheet in the middle of the thigh.
    private const int ThighRow = 65;

    private readonly Figure figure;
    private readonly Complexion skin;
    private readonly Unrolling unrolling;
    private readonly Dictionary<BodyPart, Sheet> sheets;
    private readonly HeadCompletion head;
    private readonly Grid<Vector3>[] completed = new Grid<Vector3>[BodyParts.Count];

    public Completion(Figure figure, Projection projection, Complexion skin)
    {
        (this.figure, this.skin, unrolling) = (figure, skin, new(figure));
        sheets = Unrolling.Parts.AsParallel()
            .Select(part => (part, Sheet: unrolling.Gather(part, projection)))
            .ToDictionary(pair => pair.part, pair => pair.Sheet);
        head = new(sheets[BodyPart.Head], figure.Head, skin.Colour);
        var torso = TorsoRings(LimbRings(BodyPart.LeftLeg)) ?? [.. Enumerable.Repeat(head.Hair, sheets[BodyPart.Torso].Height)];
        var hands = HandColour();
        var trunk = sheets[BodyPart.Torso];
        var garment = ClothCompletion.Complete(trunk, trunk.IsSeenSideOn() ? trunk.Mirrored() : null, torso);
        var midriff = new Grid<Vector3>(trunk.Width / 3, WaistRow - ShoulderRows, (x, y) =>
            (X: x + trunk.Width / 3, Y: y + ShoulderRows) is var at && trunk.Seen(at.X, at.Y)
                ? trunk.Colour(at.X, at.Y)
                : garment[at.X, at.Y]);
        Parallel.ForEach(Unrolling.Parts, Cores.All, part => completed[(int)part] = part switch
        {
            BodyPart.Head => head.Complete(),
            BodyPart.Torso => head.LetDownOver(garment, trunk),
            _ when part.IsHand() => new(1, 1, hands),
            _ when LimbRings(part) is { } rings =>
                ClothCompletion.Complete(sheets[part], sheets[part.Opposite()], rings, part.IsArm() ? midriff : null),
            // A limb that is hidden on both sides wears what the torso does, so that nobody is undressed by a guess.
            _ => new(1, 1, part.IsArm() ? torso[torso.Length / 3] : torso[^1]),
        });
    }

    public bool FaceSeen => head.FaceSeen;

    /// <summary>Fingers are too thin to fit, so hands are painted plain and never from the photo.</summary>
    public float PhotoShare(SurfacePoint point) =>
        Ramp.Smooth(0.6f, 0.1f, unrolling.Share(BodyPart.LeftHand, point) + unrolling.Share(BodyPart.RightHand, point));

    public Vector3 At(SurfacePoint point)
    {
        const float LeastShare = 0.15f;
        var sum = Vector4.Zero;
        foreach (var part in Unrolling.Parts)
        {
            // Raised to a power, so that parts meet in a short blend.
            if (unrolling.Share(part, point) - LeastShare is > 0 and var share)
                sum +=
                    new Vector4(completed[(int)part].Sample(sheets[part].Cell(unrolling.Place(part, point))), 1)
                    * (share * share * share * share);
        }

        return sum.AsVector3() / sum.W;
    }

    /// <summary>The other limb is a good witness, but its hem may sit a little differently.</summary>
    private Vector3[]? LimbRings(BodyPart part)
    {
        const float TwinWeight = 0.5f;
        var (own, twin) = (sheets[part], sheets[part.Opposite()]);
        return RingColours.Of(
            [
                .. Enumerable.Range(0, own.Height)
                    .Select(row => own.Witnesses(row, (_, _) => 1).Concat(twin.Witnesses(row, (_, _) => TwinWeight)).ToArray()),
            ],
            enough: own.Width / 12f,
            hemRows: part.IsLeg() ? ..ThighRow : default);
    }

    private Vector3[]? TorsoRings(Vector3[]? leg)
    {
        var sheet = sheets[BodyPart.Torso];
        // The flanks tell what the back wears: the middle may be the shirt under an open jacket.
        static float Flank(float around) =>
            0.3f + Ramp.Smooth(0.25f, 0.6f, MathF.Abs(around)) * Ramp.Smooth(1.5f, 0.8f, MathF.Abs(around));
        // A neckline and hair over the shoulders do not go round the back, unless the garment itself has their colour.
        var waist = sheet.SeenWhere((_, row) => row is > ShoulderRows and < 2 * ShoulderRows);
        var intruders = Array.FindAll<Func<Vector3, float>>([skin.Likeness, new Complexion(head.Hair).Likeness], likeness =>
            waist.Count(colour => likeness(colour) > 0.6f) < 0.3f * waist.Count);
        float Cloth(Vector3 colour) =>
            intruders.Aggregate(1f, (share, likeness) => share * Ramp.Smooth(0.7f, 0.3f, likeness(colour)));
        // The rings nearest the neck count least, and not at all from behind, where hair hangs over them.
        float Weigh(int row, float around, Vector3 colour) =>
            Flank(around) * (row < ShoulderRows ? Cloth(colour) * Ramp.Smooth(FaceSeen ? -20 : 50, 60, row) : 1);
        var witnesses = Enumerable.Range(0, sheet.Height)
            .Select(row => sheet.Witnesses(row, (around, colour) => Weigh(row, around, colour)).ToArray()).ToArray();
        var rings = RingColours.Of(witnesses, enough: sheet.Width / 10f, hemRows: WaistRow..CrotchRow);

        // The seat shares its height with the tops of the legs, and wears what they do, or a top would end in a V.
        const int LegRowAtHips = 12;
        var hips = (int)sheet.Cell(unrolling.PlaceOnTorso(figure.Bare.BindPose.Root)).Y;
        if (rings is not null && leg is not null && figure.Hem is null)
            leg.AsSpan(LegRowAtHips, rings.Length - hips).CopyTo(rings.AsSpan(hips));
        return rings;
    }

    /// <summary>
    /// The hands' own shade where they look like skin, as a pocket or a phone does not, in about the face's light.
    /// </summary>
    private Vector3 HandColour()
    {
        const int EnoughCells = 100;
        var bare = sheets.Where(pair => pair.Key.IsHand()).SelectMany(pair => pair.Value.SeenWhere((_, _) => true))
            .Where(colour => skin.Likeness(colour) > 0.3f).ToList();
        var shade = bare.Count < EnoughCells ? skin.Colour : Vector3.Lerp(skin.Colour, Tone.Median(bare), 0.7f);
        var brightness = (Colours.Luma(shade) + 1) / (Colours.Luma(skin.Colour) + 1);
        return shade * (Math.Clamp(brightness, 0.85f, 1.35f) / brightness);
    }
}
