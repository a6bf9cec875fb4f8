namespace Reenact.Body;

internal sealed record Leg(int Hip, int Knee, int Ankle, int Toes)
{
    public static IReadOnlyList<Leg> Both { get; } =
    [
        new(Joint.LeftHip, Joint.LeftKnee, Joint.LeftAnkle, Joint.LeftFoot),
        new(Joint.RightHip, Joint.RightKnee, Joint.RightAnkle, Joint.RightFoot),
    ];

    /// <summary>From the hip to the ankle, stretched out.</summary>
    public float LengthIn(Skeleton skeleton) =>
        Vector3.Distance(skeleton.Rest[Hip], skeleton.Rest[Knee]) + Vector3.Distance(skeleton.Rest[Knee], skeleton.Rest[Ankle]);
}

/// <param name="Side">1 for the left arm, which points along +X in the T-pose, and -1 for the right.</param>
internal sealed record Arm(int Collar, int Shoulder, int Elbow, int Wrist, int Fingers, float Side)
{
    public static Arm Left { get; } =
        new(Joint.LeftCollar, Joint.LeftShoulder, Joint.LeftElbow, Joint.LeftWrist, Joint.LeftHand, 1);

    public static Arm Right { get; } =
        new(Joint.RightCollar, Joint.RightShoulder, Joint.RightElbow, Joint.RightWrist, Joint.RightHand, -1);

    public static IReadOnlyList<Arm> Both { get; } = [Left, Right];
}
