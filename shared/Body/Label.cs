namespace Reenact.Body;

/// <summary>What a pixel of a picture of a person shows, or what a point of an avatar is made of.</summary>
internal enum Label : byte
{
    /// <summary>The background, and other people.</summary>
    Scene,
    Hair,
    Hat,
    Skin,

    /// <summary>A shirt or a sweater, and the upper half of a dress.</summary>
    Top,

    /// <summary>The outer layer: a jacket, coat, cardigan or waistcoat.</summary>
    Outer,

    /// <summary>With the lower half of a dress.</summary>
    Skirt,

    /// <summary>Shorts and leggings too.</summary>
    Trousers,

    /// <summary>Socks, stockings and tights.</summary>
    Hose,

    /// <summary>Boots too.</summary>
    Shoe,

    /// <summary>A tie too.</summary>
    Scarf,
    Glasses,
    Belt,

    /// <summary>A bag, its strap, or anything else that hides the person and is no part of them.</summary>
    Carried,
}
