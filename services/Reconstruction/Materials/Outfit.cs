using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>
/// What a person wears, and where each layer ends on their body. Heights are rows of the <see cref="CylindricalUnwrap"/>, which
/// the torso, the legs and the feet share.
/// </summary>
/// <param name="Trunk">From the neck to the soles, under the outer layer.</param>
/// <param name="Sleeve">Both, from the shoulder to the wrist.</param>
/// <param name="OuterEnd">0 if there is no outer layer.</param>
/// <param name="Opening">For each row, the middle and half the width of the outer layer's open front, in radians.</param>
internal sealed record Outfit(BodyRows Rows, Hem? Wrap, Band[] Trunk, Band[] Sleeve, int OuterEnd, Vector2[] Opening)
{
    /// <summary>The row at which a scarf ends behind the neck; 0 if there is none.</summary>
    public int ScarfEnd { get; init; }

    /// <summary>A border may lie this many rows, about 7 cm, from where its band ends, since hems slant.</summary>
    public const int Slack = 22;

    // In radians from the front. No jacket opens wider.
    public const float WidestOpening = 1.2f;

    // A neckline's half width at the shoulders, and lower down.
    public const float NecklineRadians = 0.8f, ThroatRadians = 0.6f;

    /// <summary>The material at a place where the photo says nothing.</summary>
    public Label At(BodyPart part, float around, int row) => part switch
    {
        BodyPart.Skirt => Label.Outer,
        _ when part.IsHand() => Label.Skin,
        _ when part.IsArm() => Sleeve.At(row),
        BodyPart.Torso when row < ScarfEnd => Label.Scarf,
        BodyPart.Torso when row < OuterEnd && MathF.Abs(around - Opening[row].X) >= Opening[row].Y => Label.Outer,
        _ when part.IsLeg() && Wrap is null && row < OuterEnd => Label.Outer,
        _ => Trunk.At(OnPart(part, row)),
    };

    /// <summary>The materials that the photo may show at a place.</summary>
    public LabelSet Allows(BodyPart part, float around, int row)
    {
        var inFront = IsInFront(around);
        var near = LabelSet.Of(At(part, MathF.PI, row));
        if (part == BodyPart.Skirt)
            return near.With(Label.Top).With(Label.Scarf).With(Label.Belt);
        // On a limb a border is a ring. The photo shows too little of one to tell any other shape.
        if (part.IsHand() || part.IsArm() || (part.IsLeg() && row > Rows.Crotch + Slack)
            || (part.IsFoot() && row >= Rows.ShoeRim))
            return near;
        if (part == BodyPart.Torso && inFront && row < Rows.LongestTop + 2 * Slack)
            near = near.With(Label.Scarf);
        if (part == BodyPart.Torso && !inFront && row < OuterEnd - Slack)
            return near;

        for (var step = -Slack; step <= Slack; step += 2)
            near = near.With(Trunk.At(OnPart(part, row + step)));
        if (OuterEnd > 0 && row < OuterEnd + Slack && (part == BodyPart.Torso || Wrap is null))
            near = near.With(Label.Outer).With(Label.Top);
        // Trousers that hide a shoe do not take its shape.
        if (part.IsFoot())
            return row < Rows.Ankles ? near.With(Label.Shoe) : near.With(Label.Shoe).Without(Label.Trousers);
        if (part != BodyPart.Torso)
            return near;
        // Bare shoulders, a neckline or a bare back. Other skin on the torso is a hand or a thigh.
        return row < (!inFront ? Rows.Belt : MathF.Abs(around) < ThroatRadians ? Rows.Armpits + Slack : Rows.Armpits)
            ? near.With(Label.Skin)
            : row < Rows.Belt ? near
            : near.Without(Label.Skin).Without(Label.Hose).With(At(part, 0, row));
    }

    /// <summary>One angle for each of the three zones round a body within which <see cref="Allows"/> is the same.</summary>
    public static float[] Zones { get; } = [0, NecklineRadians, MathF.PI];

    public static int ZoneOf(float around) => MathF.Abs(around) < ThroatRadians ? 0 : IsInFront(around) ? 1 : 2;

    public static bool IsInFront(float around) => MathF.Abs(around) < WidestOpening;

    /// <summary>A closed wrap ends at its hem, and the legs begin there.</summary>
    private int OnPart(BodyPart part, int row) => Wrap is not { IsOpen: false } ? row
        : part == BodyPart.Torso ? Math.Min(row, Rows.Hem - 1)
        : Math.Max(row, Rows.Hem);
}

/// <summary>Landmarks down a body, as rows of its <see cref="CylindricalUnwrap"/>.</summary>
/// <param name="Belt">Where trousers usually begin.</param>
/// <param name="LongestTop">The middle of the thighs, where the longest top ends and the tallest boot begins.</param>
/// <param name="ShoeRim">The top of the least that any shoe covers: the sole, the heel and the toes.</param>
/// <param name="Hem">Of what wraps both legs; 0 if nothing does.</param>
internal readonly record struct BodyRows(int Armpits, int Belt, int Crotch, int LongestTop, int Ankles, int ShoeRim, int Hem);

internal readonly record struct LabelSet(int Bits)
{
    public IEnumerable<Label> Members => Enum.GetValues<Label>().Where(Has);

    public static LabelSet Of(Label label) => new(1 << (int)label);

    public bool Has(Label label) => (Bits & Of(label).Bits) != 0;

    public LabelSet With(Label label) => new(Bits | Of(label).Bits);

    public LabelSet Without(Label label) => new(Bits & ~Of(label).Bits);
}
