using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// The body model's hand is always open, but photos have fists, and hands in pockets or sleeves. So, in the photo's pose only,
/// each hand is rotated and scaled about its wrist until it covers just the skin that shows.
/// </summary>
internal static class HandFit
{
    // A hand's length.
    private const float ReachPixels = 0.2f * PersonCrop.PixelsPerMetre;

    // Skin further than this from the hand's axis is a thigh or a face.
    private const float HalfWidthPixels = 0.06f * PersonCrop.PixelsPerMetre;

    // Fewer samples than this, some 8 square centimetres, are no hand.
    private const int Stride = 2, MinSamples = 70;

    // A hand that does not show shrinks to this, inside its sleeve or its pocket.
    private const float HiddenScale = 0.1f;

    // The limits on the scale of a hand that shows.
    private const float MinScale = 0.3f, MaxScale = 1.15f;

    // The forearm, divided by this, is added to the hand to steady its axis.
    private const float ForearmDivisor = 3;

    // A hand lies within this cosine of the direction that its forearm points in.
    private const float Onward = 0.35f;

    // Skinning weights on the hand, from which a vertex moves fully, and counts towards the hand's size.
    private const float OnHand = 0.4f, MostlyHand = 0.5f;

    // A sleeve may end this far past the wrist.
    private const float MaxCuffPixels = 35, EdgePixels = 4;

    /// <summary>Works in place.</summary>
    public static void Apply(ClothedMesh mesh, Pose pose, Vector3[] posed, Camera camera, LabelMap labels)
    {
        var joints = Array.ConvertAll(mesh.Rig.Skeleton.ForwardKinematics(pose), joint => joint.Position);
        Vector2 Screen(Vector3 point) => camera.Project(point).AsVector2();
        float ToHand(Arm arm, Vector2 pixel) => Vector2.Distance(pixel, Screen(joints[arm.Fingers]));
        var skinPixels = labels.Where(label => label == Label.Skin, Stride).ToArray();
        foreach (var (arm, other) in Arm.Both.Zip(Arm.Both.Reverse()))
        {
            var handWeights = Array.ConvertAll(mesh.Rig.Weights, skin => skin.WeightOf(arm.Wrist) + skin.WeightOf(arm.Fingers));
            var (wrist, elbow) = (Screen(joints[arm.Wrist]), Screen(joints[arm.Elbow]));
            var modelled = posed.Where((_, vertex) => handWeights[vertex] > MostlyHand)
                .Select(point => Screen(point) - wrist).ToArray();
            var handAxis = Vector2.Normalize(
                Screen(joints[arm.Fingers]) - wrist + (wrist - elbow) / ForearmDivisor + new Vector2(1e-3f));
            var seen = skinPixels.Where(pixel => ToHand(arm, pixel) <= ToHand(other, pixel))
                .Select(pixel => pixel - wrist)
                .Where(offset => offset.Length() < ReachPixels && Vector2.Dot(offset, handAxis) > Onward * offset.Length())
                .Where(offset => MathF.Abs(Vector2.Cross(handAxis, offset)) < HalfWidthPixels)
                .ToArray();
            var (from, to) = (OrientedBox.Of(modelled), seen.Length < MinSamples ? null : OrientedBox.Of(seen));
            var cuff = new Vector2(Math.Clamp(to?.Start ?? 0, 0, MaxCuffPixels), 0);
            var scale = to is null
                ? new(HiddenScale)
                : Vector2.Clamp((to.Size - cuff) / from.Size, new(MinScale), new(MaxScale));
            foreach (var vertex in Enumerable.Range(0, posed.Length).Where(vertex => handWeights[vertex] > 0))
            {
                var at = camera.Project(posed[vertex]);
                var fitted = wrist + (to ?? from).ToPicture(from.FromPicture(at.AsVector2() - wrist) * scale + cuff);
                var depth = float.Lerp(-joints[arm.Wrist].Z, at.Z, MathF.Min(scale.X, 1));
                posed[vertex] = Vector3.Lerp(
                    posed[vertex], camera.Unproject(fitted, depth), Easing.SmoothStep(0, OnHand, handWeights[vertex]));
            }
        }
    }

    /// <param name="Size">Its length from the wrist along the axis, and its width.</param>
    /// <param name="Start">Where it begins along the axis.</param>
    private sealed record OrientedBox(Vector2 Axis, Vector2 Size = default, float Start = 0)
    {
        public static OrientedBox Of(Vector2[] offsets)
        {
            // The percentiles at which the box's ends and sides lie, so that stray pixels do not stretch it.
            const int Near = 2, Far = 97, LowSide = 4, HighSide = 96;
            var box = new OrientedBox(Vector2.Normalize(offsets.Aggregate(new Vector2(1e-3f), Vector2.Add)));
            var local = Array.ConvertAll(offsets, box.FromPicture);
            float Quantile(int axis, int percent) =>
                local.Select(point => point[axis]).Order().ElementAt(local.Length * percent / 100);
            return box with
            {
                Size = Vector2.Max(new(Quantile(0, Far), Quantile(1, HighSide) - Quantile(1, LowSide)), Vector2.One),
                Start = Quantile(0, Near) - EdgePixels,
            };
        }

        public Vector2 FromPicture(Vector2 offset) => new(Vector2.Dot(Axis, offset), Vector2.Cross(Axis, offset));

        public Vector2 ToPicture(Vector2 local) => Axis * local.X + new Vector2(-Axis.Y, Axis.X) * local.Y;
    }
}
