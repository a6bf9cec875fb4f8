using Reenact.Body;

namespace Reenact.Motion;

/// <summary>
/// A frame as the networks see it: each joint's rotation in the 6D representation (Zhou et al., 2019), the root's position, and
/// the speed of travel along +Z. Position and heading are absolute, not relative to the frame before, so neither can drift
/// however long a clip runs.
/// </summary>
internal static class PoseFeatures
{
    public const int Count = SpeedAt + 1;

    private const int RootAt = Joint.Count * 6, SpeedAt = RootAt + 3;

    // An error in the root lifts or slides both feet, so it counts for more than one of the same size elsewhere.
    private const float RootWeight = 2.5f, SpeedWeight = 0.5f;

    // How much of the body each joint moves, so that the networks spend their effort where it shows.
    private static ReadOnlySpan<float> Levers =>
    [
        1.2f, 1, 1, 0.7f, 0.7f, 0.7f, 0.6f, 0.35f, 0.35f, 0.6f, 0.1f, 0.1f,
        0.35f, 0.5f, 0.5f, 0.35f, 0.8f, 0.8f, 0.6f, 0.6f, 0.3f, 0.3f, 0.1f, 0.1f,
    ];

    /// <param name="speed">Metres a second.</param>
    public static float[] Encode(Pose pose, float speed)
    {
        var features = new float[Count];
        for (var joint = 0; joint < Joint.Count; joint++)
        {
            (Vector3.Transform(Vector3.UnitX, pose.Rotations[joint]) * Levers[joint]).CopyTo(features, joint * 6);
            (Vector3.Transform(Vector3.UnitY, pose.Rotations[joint]) * Levers[joint]).CopyTo(features, joint * 6 + 3);
        }

        (pose.Root * RootWeight).CopyTo(features, RootAt);
        features[SpeedAt] = speed * SpeedWeight;
        return features;
    }

    public static (Pose Pose, float Speed) Decode(ReadOnlySpan<float> features)
    {
        var rotations = new Quaternion[Joint.Count];
        for (var joint = 0; joint < Joint.Count; joint++)
        {
            var x = Vector3.Normalize(new(features[(joint * 6)..]));
            var z = Vector3.Normalize(Vector3.Cross(x, new(features[(joint * 6 + 3)..])));
            rotations[joint] = Rotations.FromAxes(x, Vector3.Cross(z, x));
        }

        return (new(new Vector3(features[RootAt..]) / RootWeight, rotations), features[SpeedAt] / SpeedWeight);
    }
}
