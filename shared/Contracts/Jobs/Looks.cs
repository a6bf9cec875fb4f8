namespace Reenact.Contracts;

/// <summary>What the legs wear. A dress counts as a skirt, and shorts as trousers.</summary>
internal enum Garment
{
    Trousers,
    Skirt,
    Coat,
}

/// <summary>Long hair hangs below the chin.</summary>
internal enum HairLength
{
    Short,
    Long,
}

/// <summary>Which side of the person the photo shows.</summary>
internal enum Facing
{
    Front,
    Back,
}

internal enum RendererKind
{
    Unet,
    Raster,
}
