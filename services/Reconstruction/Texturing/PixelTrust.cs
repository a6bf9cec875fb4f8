using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// How surely each pixel shows the part that the mesh puts there. Neither the fit nor the labels are exact, so nothing is
/// believed near the border of the scene, of a carried thing, or between an arm and the body.
/// </summary>
internal sealed class PixelTrust
{
    // In a subject's pixels, which are 1.7 mm each. Skin beside an arm is probably that arm, however far out the fit is.
    private const float SceneMargin = 2, CarriedMargin = 10, ArmMargin = 7, BareArmMargin = 30, BodyMargin = 4, HairMargin = 3;

    // Trust returns over this distance beyond a margin.
    private const float FadePixels = 3.5f;

    // Below the hips, a loose cuff would pass for the hem of a long jacket.
    private const float CuffMargin = 20;

    // Nearer the shoulder than this, in metres, arm and torso are one piece of cloth.
    private const float SleeveStart = 0.115f;

    // A label with less than this chance is a guess.
    private const float Unsure = 0.7f, Sure = 0.85f;

    // From 0 to 1. Clear of the arms, as the body and as the head need to be; and clear of the body, as the arms do.
    private readonly Grid<Vector3> _apart;

    // Clear of the scene and of what is carried; and of hair and of doubt.
    private readonly Grid<Vector3> _clean;

    /// <param name="triangles">The figure's nearest at each pixel.</param>
    public PixelTrust(ParsedPhoto reading, ClothedMesh figure, Grid<int> triangles)
    {
        var (depth, labels) = (reading.Matte.Depth, reading.Labels);
        var shoulder = figure.Bare.Skeleton.ForwardKinematics(figure.Bare.BindPose)[Joint.LeftShoulder].Position;
        var partOf = figure.Bare.Vertices.Zip(figure.Parts, (point, part) =>
            Vector3.Distance(point with { X = MathF.Abs(point.X) }, shoulder) > SleeveStart ? part : BodyPart.None).ToArray();
        var parts = triangles.Map(triangle => triangle < 0 ? BodyPart.None : partOf[figure.Triangles[3 * triangle]]);
        var toArm = parts.Map(part => part.IsArm() || part.IsHand()).DistanceTo();
        var hands = Hands(reading.Subject);
        var toBareArm = Forearms(reading.Subject, parts, hands).DistanceTo();
        var toBody = parts.Map(part => part.IsBody()).DistanceTo();
        var toCarried = labels.Map.Map(label => label == Label.Carried).DistanceTo();
        var toHair = labels.Map.Map(label => label == Label.Hair).DistanceTo();
        // An enlarged photo's edges are blurred over more pixels.
        var sceneMargin = MathF.Max(SceneMargin, reading.Subject.Scale - 1);
        var hips = (reading.Subject[LeftHip].Y + reading.Subject[RightHip].Y) / 2;
        _apart = new(depth.Width, depth.Height, (x, y) => (parts[x, y], labels.Map[x, y]) switch
        {
            (BodyPart.None, _) => Vector3.One,
            (_, Label.Skin) => new(Beyond(BareArmMargin, toBareArm[x, y]), Beyond(ArmMargin, toArm[x, y]),
                hands[x, y] && parts[x, y].IsArm() ? 0 : 1),
            (_, Label.Top or Label.Outer) when y > hips =>
                new(Beyond(CuffMargin, toBareArm[x, y]), 1, Beyond(BodyMargin, toBody[x, y])),
            _ => new(new(Beyond(ArmMargin, toArm[x, y])), Beyond(BodyMargin, toBody[x, y])),
        });
        _clean = new(depth.Width, depth.Height, (x, y) => new(
            Beyond(sceneMargin, depth[x, y]) * Beyond(CarriedMargin, toCarried[x, y]),
            Beyond(HairMargin, toHair[x, y]) * Easing.SmoothStep(Unsure, Sure, labels.Sureness[x, y]), 0));
    }

    /// <summary>That a pixel shows a part and no other.</summary>
    public float Shows(BodyPart part, Vector2 pixel) =>
        part.IsFoot() ? 1 : _apart.Sample(pixel)[part.IsBody() ? 0 : part.IsArm() || part.IsHand() ? 2 : 1];

    /// <summary>
    /// That its colour is not tinged by something else. Heads and shoes are too varied for labels to be sure of.
    /// </summary>
    public float IsClean(BodyPart part, Vector2 pixel) =>
        _clean.Sample(pixel) is var reasons && (part is BodyPart.Head or BodyPart.Hair || part.IsFoot())
            ? reasons.X : reasons.X * reasons.Y;

    /// <summary>The mesh's arms, and the landmarks' own, since a fitted hand may have sunk into the chest.</summary>
    private static Grid<bool> Forearms(PersonCrop subject, Grid<BodyPart> parts, Grid<bool> hands)
    {
        // A forearm's core, which is arm however the landmarks err.
        const float RadiusPixels = 12;
        var arms = new Grid<bool>(parts.Width, parts.Height, (x, y) =>
            parts[x, y].IsArm() || parts[x, y].IsHand() || hands[x, y]);
        arms.Stroke(subject[LeftElbow], subject[LeftWrist], RadiusPixels, true);
        arms.Stroke(subject[RightElbow], subject[RightWrist], RadiusPixels, true);
        return arms;
    }

    /// <summary>A hand that points at the camera covers its own sleeve.</summary>
    private static Grid<bool> Hands(PersonCrop subject)
    {
        // Half a hand's width, and where it begins and ends, in lengths from the wrist to the knuckles.
        const float RadiusPixels = 28, Palm = 0.6f, Fingertips = 1.7f;
        var hands = new Grid<bool>(subject.Width, subject.Height);
        foreach (var (wrist, knuckle) in ((int, int)[])[(LeftWrist, LeftIndex), (RightWrist, RightIndex)])
        {
            hands.Stroke(
                Vector2.Lerp(subject[wrist], subject[knuckle], Palm), Vector2.Lerp(subject[wrist], subject[knuckle], Fingertips),
                RadiusPixels, true);
        }

        return hands;
    }

    private static float Beyond(float margin, float distance) => Easing.SmoothStep(margin, margin + FadePixels, distance);
}
