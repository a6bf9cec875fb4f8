namespace Reenact.Body;

/// <summary>
/// SMPL's 24 joints, in SMPL's order. The conventions for the whole project: metres and seconds; Y is up and the floor
/// is y = 0; a person faces +Z with their left at +X; the zero pose is a T-pose with the palms down; motion has 30
/// frames a second.
/// </summary>
internal static class Joint
{
    public const int Pelvis = 0, LeftHip = 1, RightHip = 2, Spine1 = 3, LeftKnee = 4, RightKnee = 5, Spine2 = 6;
    public const int LeftAnkle = 7, RightAnkle = 8, Spine3 = 9, LeftFoot = 10, RightFoot = 11, Neck = 12;
    public const int LeftCollar = 13, RightCollar = 14, Head = 15, LeftShoulder = 16, RightShoulder = 17;
    public const int LeftElbow = 18, RightElbow = 19, LeftWrist = 20, RightWrist = 21, LeftHand = 22, RightHand = 23;
    public const int Count = 24;

    public static readonly IReadOnlyList<string> Names =
    [
        "pelvis", "left_hip", "right_hip", "spine1", "left_knee", "right_knee", "spine2", "left_ankle", "right_ankle",
        "spine3", "left_foot", "right_foot", "neck", "left_collar", "right_collar", "head", "left_shoulder",
        "right_shoulder", "left_elbow", "right_elbow", "left_wrist", "right_wrist", "left_hand", "right_hand",
    ];

    /// <summary>A parent comes before its children; the pelvis has -1.</summary>
    public static ReadOnlySpan<int> Parents => [-1, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 12, 13, 14, 16, 17, 18, 19, 20, 21];

    /// <summary>The same joint on the other side of the body.</summary>
    public static ReadOnlySpan<int> Opposites =>
        [0, 2, 1, 3, 5, 4, 6, 8, 7, 9, 11, 10, 12, 14, 13, 15, 17, 16, 19, 18, 21, 20, 23, 22];
}
