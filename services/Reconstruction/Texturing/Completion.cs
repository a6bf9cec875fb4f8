using Reenact.Body;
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
    private readonly Vector3 shoes;
    private readonly bool openShoes;
    private readonly Grid<Vector3>[] completed = new Grid<Vector3>[BodyParts.Count];

    /// <param name="hairDrop">As in <see cref="Hairstyle.Drop"/>.</param>
    /// <param name="hair">Given the scalp's colour.</param>
    public Completion(Figure figure, Projection projection, Complexion skin, float hairDrop, Func<Vector3, HairLook> hair)
    {
        (this.figure, this.skin, unrolling) = (figure, skin, new(figure));
        sheets = Unrolling.Parts.AsParallel()
            .Select(part => (part, Sheet: unrolling.Gather(part, projection)))
            .ToDictionary(pair => pair.part, pair => pair.Sheet);
        head = new(sheets[BodyPart.Head], figure.Head, skin.Colour, hairDrop, hair);
        (shoes, openShoes) = Shoes();
        var torso = TorsoRings(LimbRings(BodyPart.LeftLeg)) ?? [.. Enumerable.Repeat(head.Scalp, sheets[BodyPart.Torso].Height)];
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
            BodyPart.Torso => garment,
            _ when part.IsHand() => new(1, 1, hands),
            _ when LimbRings(part) is { } rings =>
                ClothCompletion.Complete(sheets[part], sheets[part.Opposite()], rings, part.IsArm() ? midriff : null),
            // A limb that is hidden on both sides wears what the torso does, so that nobody is undressed by a guess.
            _ => new(1, 1, part.IsArm() ? torso[torso.Length / 3] : torso[^1]),
        });
    }

    public bool FaceSeen => head.FaceSeen;

    /// <summary>Fingers and toes are too thin to fit: hands take only some light and shade, and open shoes are closed.</summary>
    /// <param name="colour">The photo's, at that point.</param>
    public float PhotoShare(SurfacePoint point, Vector3 colour)
    {
        const float OnHands = 0.7f;
        var hand = Ramp.Smooth(
            0.1f, 0.6f, unrolling.Share(BodyPart.LeftHand, point) + unrolling.Share(BodyPart.RightHand, point));
        var toe = openShoes ? ShoeShare(point) : 0;
        return hand + toe == 0
            ? 1
            : 1
                - hand * (1 - OnHands * Ramp.Smooth(0.1f, 0.4f, skin.Likeness(colour)))
                - toe * Ramp.Smooth(0.02f, 0.2f, skin.Likeness(colour));
    }

    public Vector3 At(SurfacePoint point)
    {
        const float LeastShare = 0.15f;
        if (figure.Parts[point.A] == BodyPart.Hair && unrolling.Place(BodyPart.Head, point) is var (around, down))
            return head.Hair.At(around, down);
        var sum = Vector4.Zero;
        foreach (var part in Unrolling.Parts)
        {
            // Raised to a power, so that parts meet in a short blend.
            if (unrolling.Share(part, point) - LeastShare is > 0 and var share)
                sum +=
                    new Vector4(completed[(int)part].Sample(sheets[part].Cell(unrolling.Place(part, point))), 1)
                    * (share * share * share * share);
        }

        return Vector3.Lerp(sum.AsVector3() / sum.W, shoes, ShoeShare(point));
    }

    /// <summary>1 on the least that any shoe covers: the sole, the heel and the toes.</summary>
    private float ShoeShare(SurfacePoint point)
    {
        const float RimMetres = 0.036f;
        return figure.Parts[point.A].IsFoot()
            ? Ramp.Smooth(RimMetres + 0.003f, RimMetres - 0.003f, point.Of(figure.Bare.Vertices).Y)
            : 0;
    }

    /// <summary>Sandals and bare feet become plain shoes of about their own colour.</summary>
    private (Vector3 Colour, bool Open) Shoes()
    {
        const int LowRows = 16;
        List<Vector3> Low(Func<Label, bool> wanted) =>
        [
            .. sheets.Where(pair => pair.Key.IsFoot()).Select(pair => pair.Value)
                .SelectMany(foot => foot.SeenWhere((x, y) => y >= foot.Height - LowRows && wanted(foot.LabelAt(x, y)))),
        ];
        var all = Low(_ => true);
        var open = Low(label => label == Label.Skin).Count(colour => skin.Likeness(colour) >= 0.2f) > 0.2f * all.Count;
        return all.Count == 0 ? (new(45), false) : (open ? Tone.Median(all) * 0.9f : Tone.Dominant(all), open);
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
        // A neckline and hair over the shoulders do not go round the back, and the rings nearest the neck count least.
        float Weigh(int row, float around, Label label) => label == Label.Hair || (label.IsSkin() && row < WaistRow - 30)
            ? 0
            : Flank(around) * Ramp.Smooth(-20, 60, row);
        var witnesses = Enumerable.Range(0, sheet.Height)
            .Select(row => sheet.Witnesses(row, (around, label) => Weigh(row, around, label)).ToArray()).ToArray();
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
        return shade * (Math.Clamp(brightness, 0.8f, 1.4f) / brightness);
    }
}
