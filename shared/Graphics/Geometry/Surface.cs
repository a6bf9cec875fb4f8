namespace Reenact.Graphics;

/// <summary>What stays the same as a mesh moves: its triangles and their texture.</summary>
/// <param name="Triangles">Three vertex indices a triangle, anticlockwise from outside.</param>
/// <param name="TexCoords">One for each entry of <paramref name="Triangles"/>; (0, 0) is the texture's top left corner.</param>
internal sealed record Surface(int[] Triangles, Vector2[] TexCoords, Picture Texture)
{
    /// <summary>
    /// In the same atlas, every pixel that the photo showed, with its shadows and straps. It is right only in the photo's pose.
    /// </summary>
    public Picture? PhotoTexture { get; init; }

    /// <summary>
    /// So many of the last triangles are hair, whose texels' alpha is opacity. Elsewhere it is the share that the photo gave.
    /// </summary>
    public int SheerTriangles { get; init; }

    /// <summary>The colour of the photo's light, which the lasting texture has been divided by.</summary>
    public Vector3 Cast { get; init; } = Vector3.One;

    public int FirstSheer => Triangles.Length / 3 - SheerTriangles;

    /// <summary>For a person who stays in their own photo.</summary>
    public Surface WithCast() => Cast == Vector3.One ? this : this with
    {
        Texture = Texture with
        {
            Pixels = Array.ConvertAll(Texture.Pixels, texel => Colours.Pack(Colours.Unpack(texel) * new Vector4(Cast, 1))),
        },
        Cast = Vector3.One,
    };
}
