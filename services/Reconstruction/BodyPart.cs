using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>The regions that are fitted, pushed and painted separately. A right part follows its left one.</summary>
internal enum BodyPart : byte
{
    None,
    Head,
    Torso,
    Skirt,
    LeftArm,
    RightArm,
    LeftHand,
    RightHand,
    LeftLeg,
    RightLeg,
    LeftFoot,
    RightFoot,
}

internal static class BodyParts
{
    public const int Count = (int)BodyPart.RightFoot + 1;

    public static bool IsArm(this BodyPart part) => part is BodyPart.LeftArm or BodyPart.RightArm;

    public static bool IsHand(this BodyPart part) => part is BodyPart.LeftHand or BodyPart.RightHand;

    public static bool IsLeg(this BodyPart part) => part is BodyPart.LeftLeg or BodyPart.RightLeg;

    public static bool IsFoot(this BodyPart part) => part is BodyPart.LeftFoot or BodyPart.RightFoot;

    public static BodyPart Opposite(this BodyPart part) => part < BodyPart.LeftArm ? part : (BodyPart)((int)part ^ 1);

    public static BodyPart OfJoint(int joint) => joint switch
    {
        Joint.Neck or Joint.Head => BodyPart.Head,
        Joint.LeftShoulder or Joint.LeftElbow => BodyPart.LeftArm,
        Joint.LeftWrist or Joint.LeftHand => BodyPart.LeftHand,
        Joint.LeftHip or Joint.LeftKnee => BodyPart.LeftLeg,
        Joint.LeftAnkle or Joint.LeftFoot => BodyPart.LeftFoot,
        Joint.RightShoulder or Joint.RightElbow or Joint.RightWrist or Joint.RightHand or Joint.RightHip or Joint.RightKnee
            or Joint.RightAnkle or Joint.RightFoot => OfJoint(Joint.Opposites[joint]).Opposite(),
        _ => BodyPart.Torso,
    };

    /// <returns>[part]: how much of a vertex belongs to it.</returns>
    public static float[] Shares(SkinWeights skin)
    {
        var shares = new float[Count];
        for (var slot = 0; slot < SkinWeights.Slots; slot++)
            shares[(int)OfJoint(skin.JointAt(slot))] += skin.Weights[slot];
        return shares;
    }

    public static BodyPart Of(SkinWeights skin)
    {
        var shares = Shares(skin);
        return (BodyPart)Array.IndexOf(shares, shares.Max());
    }
}
