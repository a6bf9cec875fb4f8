using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>The regions that are fitted, inflated and textured separately. A right part follows its left one.</summary>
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

    /// <summary>Long hair's own surface.</summary>
    Hair,

    /// <summary>The alpha-blended card that carries the photo's own hair.</summary>
    HairCard,

    /// <summary>A hat or a bun.</summary>
    Headwear,
}

internal static class BodyParts
{
    public const int Count = (int)BodyPart.Headwear + 1;

    public static bool IsTranslucent(this BodyPart part) => part is BodyPart.Hair or BodyPart.HairCard;

    public static bool IsArm(this BodyPart part) => part is BodyPart.LeftArm or BodyPart.RightArm;

    public static bool IsHand(this BodyPart part) => part is BodyPart.LeftHand or BodyPart.RightHand;

    public static bool IsLeg(this BodyPart part) => part is BodyPart.LeftLeg or BodyPart.RightLeg;

    public static bool IsFoot(this BodyPart part) => part is BodyPart.LeftFoot or BodyPart.RightFoot;

    /// <summary>What arms and hands can lie in front of.</summary>
    public static bool IsBody(this BodyPart part) => part is BodyPart.Torso or BodyPart.Skirt || part.IsLeg();

    /// <summary>All that lies between the neck and the floor.</summary>
    public static bool IsTrunk(this BodyPart part) => part.IsBody() || part.IsFoot();

    public static BodyPart Opposite(this BodyPart part) =>
        part is < BodyPart.LeftArm or >= BodyPart.Hair ? part : (BodyPart)((int)part ^ 1);

    /// <summary>Whether the parser may give this label to a pixel of the part.</summary>
    public static bool MayShow(this BodyPart part, Label label) => part switch
    {
        BodyPart.Head => label is Label.Hair or Label.Hat or Label.Skin or Label.Glasses or Label.Scarf || label.IsWrap(),
        BodyPart.Hair => label == Label.Hair,
        BodyPart.Torso => label is Label.Skin or Label.Belt || label.IsCloth(),
        BodyPart.Skirt => label is Label.Belt or Label.Scarf || label.IsWrap(),
        _ when part.IsLeg() || part.IsFoot() => label is Label.Skin or Label.Shoe || label.IsCloth(),
        _ => label is Label.Skin or Label.Top or Label.Outer,
    };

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

    /// <returns>[part]: the sum of a vertex's skinning weights on that part's joints.</returns>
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
