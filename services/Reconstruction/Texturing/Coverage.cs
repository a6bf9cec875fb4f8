using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Where the posed mesh lies in the picture.</summary>
/// <param name="Parts">What it shows at each pixel.</param>
/// <param name="Sleeves">Where it shows an arm, clear of the shoulder.</param>
/// <param name="Shoulders">Where it shows one, whether as arm or as torso.</param>
/// <param name="Bare">Where it lay before it was pushed out to the matte.</param>
/// <param name="OpenHands">Where its hands lay before they were fitted to the skin that shows: a glove may be there.</param>
/// <param name="Lap">Where it shows a leg that is drawn up towards the torso.</param>
internal sealed record Coverage(
    Grid<BodyPart> Parts,
    Grid<bool> Sleeves,
    Grid<bool> Shoulders,
    Grid<bool> Bare,
    Grid<bool> OpenHands,
    Grid<bool> Lap
)
{
    // Nearer the shoulder than this, in metres, arm and torso are one piece of cloth.
    private const float SleeveStart = 0.115f;
    private const float DrawnUpRadians = 0.8f;

    public static bool IsDrawnUp(Pose pose, int hip) => Rotations.ToAxisAngle(pose.Rotations[hip]).X < -DrawnUpRadians;

    public static Coverage Of(Figure figure, Pose pose, Vector3[] screen, Camera camera)
    {
        Grid<int> Vertices(Vector3[] points) => VisibilityMap.Draw(points, figure.Triangles, camera.Width, camera.Height)
            .Triangle.Map(triangle => triangle < 0 ? -1 : figure.Triangles[3 * triangle]);
        var (shown, bare) = (Vertices(screen), Vertices(camera.Project(figure.Bare.Skin(pose))));
        var parts = shown.Map(vertex => vertex < 0 ? BodyPart.None : figure.Parts[vertex]);

        var shoulder = figure.Bare.Skeleton.Place(figure.Bare.BindPose)[Joint.LeftShoulder].Position;
        var clear = Array.ConvertAll(
            figure.Bare.Vertices, point => Vector3.Distance(point with { X = MathF.Abs(point.X) }, shoulder) > SleeveStart);
        var (left, right) = (IsDrawnUp(pose, Joint.LeftHip), IsDrawnUp(pose, Joint.RightHip));
        return new(
            parts,
            shown.Map(vertex => vertex >= 0 && figure.Parts[vertex].IsArm() && clear[vertex]),
            shown.Map(vertex => vertex >= 0 && !clear[vertex]),
            bare.Map(vertex => vertex >= 0),
            bare.Map(vertex => vertex >= 0 && figure.Parts[vertex].IsHand()),
            parts.Map(part => (part == BodyPart.LeftLeg && left) || (part == BodyPart.RightLeg && right)));
    }
}
