namespace Reenact.Body;

/// <summary>The proportions that all motion is learned and generated in: an adult of 1.75 m, with straight limbs.</summary>
internal static class StandardBody
{
    public static Skeleton Skeleton { get; } = Build();

    private static Skeleton Build()
    {
        var rest = new Vector3[Joint.Count];
        (int Joint, float X, float Y, float Z)[] leftAndMiddle =
        [
            (Joint.Pelvis, 0, 0.96f, 0), (Joint.Spine1, 0, 1.06f, 0), (Joint.Spine2, 0, 1.17f, 0), (Joint.Spine3, 0, 1.27f, 0),
            (Joint.Neck, 0, 1.49f, 0), (Joint.Head, 0, 1.59f, 0),
            (Joint.LeftHip, 0.095f, 0.91f, 0), (Joint.LeftKnee, 0.095f, 0.495f, 0), (Joint.LeftAnkle, 0.095f, 0.075f, 0),
            (Joint.LeftFoot, 0.095f, 0.02f, 0.13f),
            (Joint.LeftCollar, 0.03f, 1.42f, 0), (Joint.LeftShoulder, 0.18f, 1.42f, 0), (Joint.LeftElbow, 0.45f, 1.42f, 0),
            (Joint.LeftWrist, 0.7f, 1.42f, 0), (Joint.LeftHand, 0.79f, 1.42f, 0),
        ];
        foreach (var (joint, x, y, z) in leftAndMiddle)
            (rest[Joint.Opposites[joint]], rest[joint]) = (new(-x, y, z), new(x, y, z));
        return new(rest);
    }
}
