namespace Reenact.Graphics;

/// <summary>What stays the same as a mesh moves: its triangles and their texture.</summary>
/// <param name="Triangles">Three vertex indices a triangle, anticlockwise from outside.</param>
/// <param name="TexCoords">One for each entry of <paramref name="Triangles"/>; (0, 0) is the texture's top left corner.</param>
internal sealed record Surface(int[] Triangles, Vector2[] TexCoords, Picture Texture);
