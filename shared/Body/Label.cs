namespace Reenact.Body;

/// <summary>What a pixel of a picture of a person shows.</summary>
internal enum Label : byte
{
    /// <summary>The background, or a thing that the person holds.</summary>
    Scene,

    /// <summary>Beards and hats too.</summary>
    Hair,

    /// <summary>Of the head, trunk and legs.</summary>
    Skin,

    /// <summary>A hand, or an arm with no sleeve on it.</summary>
    BareArm,

    /// <summary>Whatever the trunk wears, with the upper half of a dress or coat.</summary>
    Top,
    Sleeve,
    Trousers,

    /// <summary>With the lower half of a dress.</summary>
    Skirt,

    /// <summary>A long coat, from the waist down.</summary>
    Coat,

    /// <summary>Socks and boots too.</summary>
    Shoe,
}
