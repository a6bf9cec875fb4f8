namespace Reenact.Graphics;

/// <summary>What stays the same as a mesh moves: its triangles and their texture.</summary>
/// <param name="Triangles">Three vertex indices a triangle, anticlockwise from outside.</param>
/// <param name="TexCoords">One for each entry of <paramref name="Triangles"/>; (0, 0) is the texture's top left corner.</param>
/// <param name="Texture">The albedo, which is right in any pose.</param>
internal sealed record Surface(int[] Triangles, Vector2[] TexCoords, Picture Texture)
{
    /// <summary>
    /// In the same atlas, every pixel that the photo showed, with its shadows and straps. It is right only in the photo's pose.
    /// </summary>
    public Picture? PhotoTexture { get; init; }

    /// <summary>
    /// This many of the last triangles are hair, whose texels' alpha is opacity. On the others, alpha is the fraction of a
    /// texel's colour that came from the photo.
    /// </summary>
    public int TranslucentTriangles { get; init; }

    /// <summary>The colour cast of the photo's light, which the albedo has been divided by.</summary>
    public Vector3 ColourCast { get; init; } = Vector3.One;

    public int FirstTranslucent => Triangles.Length / 3 - TranslucentTriangles;

    /// <summary>Puts the colour cast back, for a person who stays in their own photo.</summary>
    public Surface WithColourCast() => ColourCast == Vector3.One ? this : this with
    {
        Texture = Texture with
        {
            Pixels = Array.ConvertAll(Texture.Pixels, texel => Colours.Pack(Colours.Unpack(texel) * new Vector4(ColourCast, 1))),
        },
        ColourCast = Vector3.One,
    };
}
