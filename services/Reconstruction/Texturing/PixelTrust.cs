using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// How surely each pixel shows the part that the mesh puts there. Neither the fit nor the labels are exact, so nothing is
/// trusted near the border of the scene, of a carried thing, or between an arm and the body.
/// </summary>
internal sealed class PixelTrust
{
    // In a crop's pixels, which are 1.7 mm each. Skin beside an arm is probably that arm, however far out the fit is.
    private const float SceneMargin = 2, CarriedMargin = 10, ArmMargin = 7, BareArmMargin = 30, BodyMargin = 4, HairMargin = 3;

    // Trust returns over this distance beyond a margin.
    private const float FadePixels = 3.5f;

    // Below the hips, a loose cuff would pass for the hem of a long jacket.
    private const float CuffMargin = 20;

    // Nearer the shoulder than this, in metres, arm and torso are one piece of cloth.
    private const float SleeveStart = 0.115f;

    // Trust rises over this range of a label's probability.
    private const float Unsure = 0.7f, Sure = 0.85f;

    // From 0 to 1. X is how clear of the arms a pixel is for the body, Y the same for the head, and Z how clear of
    // the body it is for the arms.
    private readonly Grid<Vector3> _apart;

    // From 0 to 1. X is how clear a pixel is of the scene and of what is carried, and Y of hair and of uncertain labels.
    private readonly Grid<Vector3> _clean;

    /// <param name="triangles">The mesh's nearest triangle at each pixel.</param>
    public PixelTrust(ParsedPhoto parsed, ClothedMesh mesh, Grid<int> triangles)
    {
        var (toSilhouette, labels) = (parsed.Matte.Distance, parsed.Labels);
        var shoulder = mesh.Bare.Skeleton.ForwardKinematics(mesh.Bare.BindPose)[Joint.LeftShoulder].Position;
        var partOf = mesh.Bare.Vertices.Zip(mesh.Parts, (point, part) =>
            Vector3.Distance(point with { X = MathF.Abs(point.X) }, shoulder) > SleeveStart ? part : BodyPart.None).ToArray();
        var parts = triangles.Map(triangle => triangle < 0 ? BodyPart.None : partOf[mesh.Triangles[3 * triangle]]);
        var toArm = parts.Map(part => part.IsArm() || part.IsHand()).DistanceTo();
        var hands = Hands(parsed.Crop);
        var toBareArm = Forearms(parsed.Crop, parts, hands).DistanceTo();
        var toBody = parts.Map(part => part.IsBody()).DistanceTo();
        var toCarried = labels.Map.Map(label => label == Label.Carried).DistanceTo();
        var toHair = labels.Map.Map(label => label == Label.Hair).DistanceTo();
        // An enlarged photo's edges are blurred over more pixels.
        var sceneMargin = MathF.Max(SceneMargin, parsed.Crop.Scale - 1);
        var hips = (parsed.Crop[LeftHip].Y + parsed.Crop[RightHip].Y) / 2;
        _apart = new(toSilhouette.Width, toSilhouette.Height, (x, y) => (parts[x, y], labels.Map[x, y]) switch
        {
            (BodyPart.None, _) => Vector3.One,
            (_, Label.Skin) => new(Beyond(BareArmMargin, toBareArm[x, y]), Beyond(ArmMargin, toArm[x, y]),
                hands[x, y] && parts[x, y].IsArm() ? 0 : 1),
            (_, Label.Top or Label.Outer) when y > hips =>
                new(Beyond(CuffMargin, toBareArm[x, y]), 1, Beyond(BodyMargin, toBody[x, y])),
            _ => new(new(Beyond(ArmMargin, toArm[x, y])), Beyond(BodyMargin, toBody[x, y])),
        });
        _clean = new(toSilhouette.Width, toSilhouette.Height, (x, y) => new(
            Beyond(sceneMargin, toSilhouette[x, y]) * Beyond(CarriedMargin, toCarried[x, y]),
            Beyond(HairMargin, toHair[x, y]) * Easing.SmoothStep(Unsure, Sure, labels.Confidence[x, y]), 0));
    }

    /// <summary>The confidence that a pixel shows a part and no other.</summary>
    public float Shows(BodyPart part, Vector2 pixel) =>
        part.IsFoot() ? 1 : _apart.Sample(pixel)[part.IsBody() ? 0 : part.IsArm() || part.IsHand() ? 2 : 1];

    /// <summary>
    /// The confidence that a pixel's colour is not tinged by something else. Heads and shoes are too varied for their labels to
    /// be certain, so that test is skipped for them.
    /// </summary>
    public float IsClean(BodyPart part, Vector2 pixel) =>
        _clean.Sample(pixel) is var reasons && (part is BodyPart.Head or BodyPart.Hair || part.IsFoot())
            ? reasons.X
            : reasons.X * reasons.Y;

    /// <summary>The mesh's arms, and the landmarks' own, since a fitted hand may have sunk into the chest.</summary>
    private static Grid<bool> Forearms(PersonCrop crop, Grid<BodyPart> parts, Grid<bool> hands)
    {
        // A forearm's core, which is arm however the landmarks err.
        const float RadiusPixels = 12;
        var arms = new Grid<bool>(parts.Width, parts.Height, (x, y) =>
            parts[x, y].IsArm() || parts[x, y].IsHand() || hands[x, y]);
        arms.Stroke(crop[LeftElbow], crop[LeftWrist], RadiusPixels, true);
        arms.Stroke(crop[RightElbow], crop[RightWrist], RadiusPixels, true);
        return arms;
    }

    /// <summary>A hand that points at the camera covers its own sleeve.</summary>
    private static Grid<bool> Hands(PersonCrop crop)
    {
        // Half a hand's width.
        const float RadiusPixels = 28;

        // Where a hand begins and ends, in lengths from the wrist to the knuckles.
        const float Palm = 0.6f, Fingertips = 1.7f;
        var hands = new Grid<bool>(crop.Width, crop.Height);
        foreach (var (wrist, knuckle) in ((int, int)[])[(LeftWrist, LeftIndex), (RightWrist, RightIndex)])
        {
            hands.Stroke(
                Vector2.Lerp(crop[wrist], crop[knuckle], Palm), Vector2.Lerp(crop[wrist], crop[knuckle], Fingertips),
                RadiusPixels, true);
        }

        return hands;
    }

    private static float Beyond(float margin, float distance) => Easing.SmoothStep(margin, margin + FadePixels, distance);
}
