using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Fingers are too thin to fit to a photo, so a hand's texture is procedural: ambient occlusion that parts the fingers, a paler
/// palm with its creases, the fingers' joints, and nails.
/// </summary>
internal sealed class HandSkin
{
    // The palm's creases are arcs: each one's centre, in metres from the wrist and towards the thumb, and its radius.
    private static readonly (Vector2 Centre, float Radius)[] PalmCreases =
        [(new(0.035f, 0.04f), 0.036f), (new(0.15f, -0.015f), 0.072f)];

    // In metres from a fingertip: its two joints, and its nail.
    private static readonly float[] Knuckles = [0.024f, 0.048f];
    private const float NailMiddle = 0.008f, NailHalfLength = 0.007f;

    // A palm has little melanin, so it lies this share of the way to one pink, whatever the skin.
    private const float Paler = 0.22f;
    private static readonly Vector3 Pink = new(232, 168, 152);

    // Relative to the wrist in a T-pose, with the right hand mirrored: X runs to the fingertips, and the palm faces down.
    private readonly Vector3[] _local, _normals, _tips;
    private readonly float[] _light;

    public HandSkin(ClothedMesh mesh)
    {
        // In metres. A fingertip is the point farthest from the wrist within a finger's width, and at least a finger from it.
        const float FingerWidth = 0.016f, ShortestFinger = 0.07f;
        var rest = mesh.Bare.Skeleton.Rest;
        var tPose = mesh.Bare.Skin(Pose.TPose(rest[Joint.Pelvis]));
        int[] hands = [.. mesh.Triangles.Distinct().Where(vertex => mesh.Parts[vertex].IsHand())];
        _local = Array.ConvertAll(tPose, point => point with { X = MathF.Abs(point.X) } - rest[Joint.LeftWrist]);
        _normals = Normals.Of(tPose, mesh.Triangles);
        var left = hands.Where(vertex => mesh.Parts[vertex] == BodyPart.LeftHand).Select(vertex => _local[vertex]).ToArray();
        _tips = Array.FindAll(left, point => point.Length() > ShortestFinger
            && !left.Any(other => Vector3.Distance(other, point) < FingerWidth && other.Length() > point.Length()));
        _light = AmbientOcclusion(tPose, hands);
    }

    public Vector3 At(SurfacePoint point, Vector3 skin)
    {
        // The width is in metres.
        const float CreaseHalfWidth = 0.0035f, CreaseDarkening = 0.1f;

        // The palm's side begins where the normal points this sine below level.
        const float Underside = 0.4f;

        // A joint's crease has this share of its depth on the back of a finger. A nail is this many times as pink as a palm.
        const float BackCrease = 0.5f, NailPinkness = 3;
        var (at, palm) = (point.Of(_local), Easing.SmoothStep(Underside, -Underside, point.Of(_normals).Y));
        var fromTip = _tips.Select(tip => Vector3.Distance(tip, at)).DefaultIfEmpty(1).Min();
        static float Line(float offset) => Easing.SmoothStep(CreaseHalfWidth, 0, MathF.Abs(offset));
        var palmCrease = fromTip > Knuckles[^1]
            ? palm * PalmCreases.Max(line => Line(Vector2.Distance(new(at.X, at.Z), line.Centre) - line.Radius))
            : 0;
        var crease = MathF.Max(Knuckles.Max(joint => Line(fromTip - joint)) * float.Lerp(BackCrease, 1, palm), palmCrease);
        var nail = Easing.SmoothStep(NailHalfLength, NailHalfLength / 2, MathF.Abs(fromTip - NailMiddle))
            * Easing.SmoothStep(Underside, 2 * Underside, point.Of(_normals).Y);
        // The pink is lit as the skin is, or a hand in the shade would glow.
        var pink = Pink * MathF.Sqrt(Colours.Luma(skin) / Colours.Luma(Pink));
        return BareSkin.Shaded(
            Vector3.Lerp(skin, pink, Paler * (palm * Easing.SmoothStep(0, Knuckles[0], at.X) + NailPinkness * nail)),
            point.Of(_light) * (1 - CreaseDarkening * crease));
    }

    /// <returns>For each vertex, the light that reaches it, relative to the hands' median.</returns>
    private float[] AmbientOcclusion(Vector3[] points, int[] hands)
    {
        // Only vertices within the reach occlude each other.
        const float ReachMetres = 0.03f, Strength = 2.2f, Darkest = 0.78f, Lightest = 1.06f;
        var visibility = Array.ConvertAll(points, _ => 1f);
        foreach (var vertex in hands)
        {
            var occlusion = hands.Select(other => points[other] - points[vertex])
                .Where(offset => offset.Length() is > 0 and < ReachMetres)
                .Select(offset => MathF.Max(Vector3.Dot(Vector3.Normalize(offset), _normals[vertex]), 0))
                .DefaultIfEmpty().Average();
            visibility[vertex] = MathF.Max(1 - Strength * occlusion, Darkest);
        }

        var median = hands.Select(vertex => visibility[vertex]).Order().ElementAt(hands.Length / 2);
        foreach (var vertex in hands)
            visibility[vertex] = MathF.Min(visibility[vertex] / median, Lightest);
        return visibility;
    }
}
