using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// How surely each pixel shows the part that the mesh puts there. The fit is never exact, so near the outline it may show
/// the scene, near an arm the arm, and near a hand the hand or what it holds.
/// </summary>
internal static class PixelTrust
{
    // Working pixels: never trusted within the first distance of an intruder, and checked by colour up to the second.
    private const float SceneMargin = 2, SceneZone = 14;
    private const float ArmMargin = 4, ArmZone = 30;
    private const float HandMargin = 10, HandZone = 55;
    private const float HemZone = 35;
    private const float FadePixels = 5;

    // A colour is foreign if it is this many times commoner on the intruder, or rarer than this share on the part itself.
    private const float ForeignRatio = 3, RareShare = 0.035f;

    /// <param name="parts">What the mesh shows at each pixel.</param>
    /// <param name="sleeves">Where it shows an arm, clear of the shoulder.</param>
    public static Grid<float> Of(Subject subject, Matte matte, Grid<BodyPart> parts, Grid<bool> sleeves)
    {
        var toArm = sleeves.DistanceTo();
        var toHand = parts.Map(part => part.IsHand()).DistanceTo();
        var toBody = parts.Map(IsBody).DistanceTo();
        var toSkirt = parts.Map(part => part == BodyPart.Skirt).DistanceTo();
        var toLeg = parts.Map(part => part.IsLeg()).DistanceTo();
        var depth = matte.Depth;

        ColourModel Model(Func<int, int, bool> region) => new(subject.Palette, region);
        bool Clear(int x, int y) => depth[x, y] > SceneZone / 2 && toArm[x, y] > ArmZone / 2 && toHand[x, y] > HandZone * 0.7f;
        var scene = Model((x, y) => depth[x, y] < -3 && subject.Alpha[x, y] > 0.5f);
        var person = Model((x, y) => depth[x, y] > SceneZone / 2);
        var body = Model((x, y) => IsBody(parts[x, y]) && Clear(x, y));
        var arms = Model((x, y) => sleeves[x, y] && depth[x, y] > 3 && toBody[x, y] > ArmMargin * 2);
        var skirt = Model((x, y) => parts[x, y] == BodyPart.Skirt && toLeg[x, y] > HemZone && Clear(x, y));
        var legs = Model((x, y) => parts[x, y].IsLeg() && toSkirt[x, y] > HemZone && Clear(x, y));

        var toForeign = new Grid<bool>(parts.Width, parts.Height, (x, y) =>
        {
            bool Prefers(ColourModel intruder, ColourModel own) => intruder.ShareAt(x, y) > ForeignRatio * own.ShareAt(x, y) + RareShare;
            var part = parts[x, y];
            return part is not (BodyPart.None or BodyPart.Head) && depth[x, y] > SceneMargin * 2 && (
                (depth[x, y] < SceneZone && Prefers(scene, person))
                || (IsBody(part) && toArm[x, y] < ArmZone && Prefers(arms, body))
                || (IsBody(part) && (toHand[x, y] < HandZone || toArm[x, y] < ArmZone / 2) && body.ShareAt(x, y) < RareShare)
                || (sleeves[x, y] && toBody[x, y] < ArmZone / 2 && Prefers(body, arms))
                || (part == BodyPart.Skirt && toLeg[x, y] < HemZone && Prefers(legs, skirt))
                || (part.IsLeg() && toSkirt[x, y] < HemZone && Prefers(skirt, legs)));
        }).Map(foreign => foreign ? 1f : 0).Blur(1).Map(share => share > 0.5f).DistanceTo();

        // An enlarged photo's edges are blurred over more working pixels.
        var sceneMargin = MathF.Max(SceneMargin, subject.Scale);
        return new(parts.Width, parts.Height, (x, y) =>
        {
            static float Beyond(float margin, float distance) => Ramp.Smooth(margin, margin + FadePixels, distance);
            var trust = Beyond(sceneMargin - 1, depth[x, y]) * Beyond(1, toForeign[x, y]);
            return IsBody(parts[x, y]) || parts[x, y] == BodyPart.Head ? trust * Beyond(ArmMargin, toArm[x, y]) * Beyond(HandMargin, toHand[x, y]) : trust;
        });
    }

    private static bool IsBody(BodyPart part) => part is BodyPart.Torso or BodyPart.Skirt || part.IsLeg();
}
