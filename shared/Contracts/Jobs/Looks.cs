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

internal enum RendererKind
{
    Unet,
    Raster,
}
