using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Fingers are too thin to fit to a photo, so a hand's form is drawn: ambient occlusion that parts the fingers, a paler palm
/// with its creases, the fingers' joints, and nails.
/// </summary>
internal sealed class HandSkin
{
    // The palm's creases are arcs: each one's centre, in metres from the wrist and towards the thumb, and its radius.
    private static readonly (Vector2 Centre, float Radius)[] PalmCreases =
        [(new(0.035f, 0.04f), 0.036f), (new(0.15f, -0.015f), 0.072f)];

    // Metres from a fingertip to its two joints, and to the middle of its nail; and half the nail's length.
    private static readonly float[] Knuckles = [0.024f, 0.048f];
    private const float NailMiddle = 0.008f, NailReach = 0.007f;

    // A palm has little melanin, so it lies this share of the way to one pink, whatever the skin.
    private const float Paler = 0.22f;
    private static readonly Vector3 Pink = new(232, 168, 152);

    // From the wrist of a T-pose, with the right hand mirrored: X runs to the fingertips, and the palm faces down.
    private readonly Vector3[] _local, _normals, _tips;
    private readonly float[] _light;

    public HandSkin(ClothedMesh figure)
    {
        // No other place within this many metres of a fingertip is further from the wrist, and none is nearer than the second.
        const float FingerWidth = 0.016f, ShortestFinger = 0.07f;
        var rest = figure.Bare.Skeleton.Rest;
        var straight = figure.Bare.Skin(Pose.TPose(rest[Joint.Pelvis]));
        int[] hands = [.. figure.Triangles.Distinct().Where(vertex => figure.Parts[vertex].IsHand())];
        _local = Array.ConvertAll(straight, point => point with { X = MathF.Abs(point.X) } - rest[Joint.LeftWrist]);
        _normals = Normals.Of(straight, figure.Triangles);
        var left = hands.Where(vertex => figure.Parts[vertex] == BodyPart.LeftHand).Select(vertex => _local[vertex]).ToArray();
        _tips = Array.FindAll(left, point => point.Length() > ShortestFinger
            && !left.Any(other => Vector3.Distance(other, point) < FingerWidth && other.Length() > point.Length()));
        _light = Occlusion(straight, hands);
    }

    public Vector3 At(SurfacePoint point, Vector3 skin)
    {
        // A crease's half width in metres, and how much it darkens. The palm's side begins at this sine below level.
        const float Width = 0.0035f, Depth = 0.1f, Underside = 0.4f;
        var (at, palm) = (point.Of(_local), Easing.SmoothStep(Underside, -Underside, point.Of(_normals).Y));
        var fromTip = _tips.Select(tip => Vector3.Distance(tip, at)).DefaultIfEmpty(1).Min();
        static float Line(float offset) => Easing.SmoothStep(Width, 0, MathF.Abs(offset));
        var crease = MathF.Max(Knuckles.Max(joint => Line(fromTip - joint)) * float.Lerp(0.5f, 1, palm),
            fromTip > Knuckles[^1]
                ? palm * PalmCreases.Max(line => Line(Vector2.Distance(new(at.X, at.Z), line.Centre) - line.Radius)) : 0);
        var nail = Easing.SmoothStep(NailReach, NailReach / 2, MathF.Abs(fromTip - NailMiddle))
            * Easing.SmoothStep(Underside, 2 * Underside, point.Of(_normals).Y);
        // The pink is lit as the skin is, or a hand in the shade would glow.
        var pink = Pink * MathF.Sqrt(Colours.Luma(skin) / Colours.Luma(Pink));
        return BareSkin.Shaded(
            Vector3.Lerp(skin, pink, Paler * (palm * Easing.SmoothStep(0, Knuckles[0], at.X) + 3 * nail)),
            point.Of(_light) * (1 - Depth * crease));
    }

    /// <returns>For each vertex, the share of the light that reaches it.</returns>
    private float[] Occlusion(Vector3[] points, int[] hands)
    {
        // What lies within this reach shades a vertex, by this strength, and within these bounds.
        const float ReachMetres = 0.03f, Strength = 2.2f, Darkest = 0.78f, Lightest = 1.06f;
        var shares = Array.ConvertAll(points, _ => 1f);
        foreach (var vertex in hands)
        {
            var shut = hands.Select(other => points[other] - points[vertex]).Where(way => way.Length() is > 0 and < ReachMetres)
                .Select(way => MathF.Max(Vector3.Dot(Vector3.Normalize(way), _normals[vertex]), 0)).DefaultIfEmpty().Average();
            shares[vertex] = MathF.Max(1 - Strength * shut, Darkest);
        }

        var usual = hands.Select(vertex => shares[vertex]).Order().ElementAt(hands.Length / 2);
        foreach (var vertex in hands)
            shares[vertex] = MathF.Min(shares[vertex] / usual, Lightest);
        return shares;
    }
}
