using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// How surely each pixel shows the part that the mesh puts there. The fit is never exact, so near the outline it may show
/// the scene, near an arm the arm, and near a hand the hand.
/// </summary>
internal static class PixelTrust
{
    // Working pixels from each intruder, within which nothing is trusted.
    private const float SceneMargin = 1, ForeignMargin = 0.5f, ArmMargin = 0.5f, HandMargin = 2;
    private const float FadePixels = 3.5f;

    /// <returns>From 0 to 1: X is clear of the scene, Y of arms and foreign colours, and Z of hands.</returns>
    public static Grid<Vector3> Of(Reading reading, Complexion skin, Coverage coverage, Figure figure)
    {
        var (depth, parts, toArm) = (reading.Matte.Depth, coverage.Parts, coverage.Sleeves.DistanceTo());
        var toHand = new Grid<bool>(depth.Width, depth.Height, (x, y) =>
            parts[x, y].IsHand() || (reading.Labels.Map[x, y] == Label.BareArm && !coverage.Shoulders[x, y])).DistanceTo();
        var foreign = new ForeignColours(reading, skin, coverage, figure, toArm);
        var toForeign = new Grid<float>(depth.Width, depth.Height, (x, y) => foreign.At(x, y) ? 1 : 0)
            .Blur(1).Map(share => share > 0.5f).DistanceTo();
        // An enlarged photo's edges are blurred over more working pixels.
        var sceneMargin = MathF.Max(SceneMargin, reading.Subject.Scale - 1);
        var trust = new Grid<Vector3>(depth.Width, depth.Height, (x, y) =>
            new(
                Beyond(sceneMargin, depth[x, y]),
                Beyond(ForeignMargin, toForeign[x, y])
                    * (parts[x, y].IsBody() || parts[x, y] == BodyPart.Head ? Beyond(ArmMargin, toArm[x, y]) : 1),
                parts[x, y].IsArm() ? 1 : Beyond(HandMargin, toHand[x, y])));

        // A scrap that is left among distrusted pixels is more of the same.
        var around = trust.Map(reasons => reasons.X * reasons.Y * reasons.Z).Blur(7);
        return new(depth.Width, depth.Height, (x, y) =>
            parts[x, y].IsBody() ? trust[x, y] * new Vector3(1, Ramp.Smooth(0.2f, 0.4f, around[x, y]), 1) : trust[x, y]);
    }

    private static float Beyond(float margin, float distance) => Ramp.Smooth(margin, margin + FadePixels, distance);
}
