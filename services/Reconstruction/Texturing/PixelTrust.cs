using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// How surely each pixel shows the part that the mesh puts there. The fit is never exact, so near the outline it may show
/// the scene or a bag, near an arm the arm, and near a hand the hand, its shadow or what it holds.
/// </summary>
internal sealed class PixelTrust
{
    // Working pixels: never trusted within an intruder's margin, and checked by colour within its zone.
    private const float SceneMargin = 2, SceneZone = 14;
    private const float ArmMargin = 4, ArmZone = 30;
    private const float HandMargin = 10, HandZone = 55;
    private const float HemZone = 35;
    private const float FadePixels = 5;

    private readonly Subject subject;
    private readonly Coverage coverage;
    private readonly Grid<float> depth, toArm, toHand, toBody, toSkirt, toLeg;

    private PixelTrust(Subject subject, Matte matte, Coverage coverage)
    {
        (this.subject, this.coverage, depth) = (subject, coverage, matte.Depth);
        toArm = coverage.Sleeves.DistanceTo();
        toHand = coverage.Parts.Map(part => part.IsHand()).DistanceTo();
        toBody = coverage.Parts.Map(IsBody).DistanceTo();
        toSkirt = coverage.Parts.Map(part => part == BodyPart.Skirt).DistanceTo();
        toLeg = coverage.Parts.Map(part => part.IsLeg() || part.IsFoot()).DistanceTo();
    }

    /// <returns>From 0 to 1: X is clear of the scene, Y of arms and foreign colours, and Z of hands.</returns>
    public static Grid<Vector3> Of(Subject subject, Matte matte, Complexion skin, Coverage coverage) =>
        new PixelTrust(subject, matte, coverage).Measure(skin);

    private static bool IsBody(BodyPart part) => part is BodyPart.Torso or BodyPart.Skirt || part.IsLeg();

    private static float Beyond(float margin, float distance) => Ramp.Smooth(margin, margin + FadePixels, distance);

    private Grid<Vector3> Measure(Complexion skin)
    {
        var toForeign = Foreign(skin).Map(foreign => foreign ? 1f : 0).Blur(1).Map(share => share > 0.5f).DistanceTo();
        // An enlarged photo's edges are blurred over more working pixels.
        var sceneMargin = MathF.Max(SceneMargin, subject.Scale) - 1;
        var trust = new Grid<Vector3>(depth.Width, depth.Height, (x, y) =>
            new(
                Beyond(sceneMargin, depth[x, y]),
                Beyond(1, toForeign[x, y])
                    * (
                        IsBody(coverage.Parts[x, y]) || coverage.Parts[x, y] == BodyPart.Head ? Beyond(ArmMargin, toArm[x, y]) : 1
                    ),
                coverage.Parts[x, y].IsArm() ? 1 : Beyond(HandMargin, toHand[x, y])));

        // A scrap that is left among distrusted pixels is more of the same.
        var around = trust.Map(reasons => reasons.X * reasons.Y * reasons.Z).Blur(7);
        return new(depth.Width, depth.Height, (x, y) =>
            IsBody(coverage.Parts[x, y]) ? trust[x, y] * new Vector3(1, Ramp.Smooth(0.25f, 0.5f, around[x, y]), 1) : trust[x, y]);
    }

    private Grid<bool> Foreign(Complexion skin)
    {
        var (parts, sleeves, bare, lap) = coverage;
        var (toLap, toTorso) = (lap.DistanceTo(), parts.Map(part => part == BodyPart.Torso).DistanceTo());
        ColourModel Model(Func<int, int, bool> region) => new(subject.Palette, region);
        bool Clear(int x, int y) =>
            bare[x, y] && depth[x, y] > SceneZone / 2 && toArm[x, y] > ArmZone / 2 && toHand[x, y] > HandZone * 0.7f;
        var scene = Model((x, y) => depth[x, y] < -3 && subject.Alpha[x, y] > 0.5f);
        var person = Model((x, y) => depth[x, y] > SceneZone / 2);
        var head = Model((x, y) => parts[x, y] == BodyPart.Head && depth[x, y] > SceneZone / 2);
        var body = Model((x, y) => IsBody(parts[x, y]) && Clear(x, y));
        var arms = Model((x, y) => sleeves[x, y] && bare[x, y] && depth[x, y] > 3 && toBody[x, y] > ArmMargin * 2);
        var skirt = Model((x, y) => parts[x, y] == BodyPart.Skirt && toLeg[x, y] > 2.5f * HemZone && Clear(x, y));
        var legs = Model((x, y) => parts[x, y].IsLeg() && toSkirt[x, y] > HemZone && depth[x, y] > 3);
        var torso = Model((x, y) => parts[x, y] == BodyPart.Torso && toLap[x, y] > HemZone && Clear(x, y));
        var thighs = Model((x, y) => lap[x, y] && toTorso[x, y] > HemZone && Clear(x, y));
        return new(parts.Width, parts.Height, (x, y) =>
        {
            var part = parts[x, y];
            // The scene shows through curls and between strands.
            if (part == BodyPart.Head)
                return !bare[x, y]
                    && (scene.Outbids(head, x, y) || (head.Rarity(x, y) > 12 && skin.Likeness(subject.Colours[x, y]) < 0.3f));
            return part != BodyPart.None
                && depth[x, y] > SceneMargin * 2
                && (
                    (depth[x, y] < SceneZone && scene.Outbids(person, x, y))
                    || (IsBody(part) && toArm[x, y] < ArmZone && arms.Outbids(body, x, y) && body.Rarity(x, y) > 2)
                    || (IsBody(part) && (toHand[x, y] < HandZone || toArm[x, y] < ArmZone / 2) && body.Rarity(x, y) > 5)
                    || (IsBody(part) && !bare[x, y] && body.Rarity(x, y) > 25)
                    || (sleeves[x, y] && toBody[x, y] < ArmZone / 2 && body.Outbids(arms, x, y))
                    || (sleeves[x, y] && !bare[x, y] && arms.Rarity(x, y) > 8)
                    || (part == BodyPart.Skirt && toLeg[x, y] < 2.5f * HemZone && legs.Outbids(skirt, x, y))
                    || (
                        part == BodyPart.Skirt
                        && toLeg[x, y] < 4 * HemZone
                        && skirt.Rarity(x, y) > 3
                        && skin.Likeness(subject.Colours[x, y]) > 0.15f)
                    || (lap[x, y] && toTorso[x, y] < 2 * HemZone && torso.Outbids(thighs, x, y))
                    || (part.IsLeg() && toSkirt[x, y] < 1.5f * HemZone && skirt.Outbids(legs, x, y)));
        });
    }
}
