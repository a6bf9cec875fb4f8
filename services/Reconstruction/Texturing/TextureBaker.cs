using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Reconstruction;

/// <summary>Paints the atlas twice: to last, and as the photo shows it.</summary>
internal static class TextureBaker
{
    // Texels to a photo pixel: a little more than one, as the photo is resampled twice on its way to the video.
    private const float SeenDensity = 1.2f, HeadDensity = 1.8f;
    private const float GuessedTexelsPerMetre = 1 / CylindricalUnwrap.CellMetres * 1.2f;

    public static Surface Bake(
        ClothedMesh figure, TextureProjection projection, TextureCompletion completion, HairCard? card, Vector3 cast, float pixelsPerMetre)
    {
        var corners = figure.Triangles.Chunk(3).ToArray();
        var parts = Array.ConvertAll(corners, triangle => figure.Parts[triangle[0]]);
        float Density(int[] triangle, int index) =>
            parts[index] >= BodyPart.Locks || parts[index].IsHand() ? pixelsPerMetre * SeenDensity
            : parts[index] is BodyPart.Hair || !triangle.Any(projection.Faces)
                ? GuessedTexelsPerMetre * (parts[index] is BodyPart.Head or BodyPart.Hair ? 1.5f : 1)
                : pixelsPerMetre * (parts[index] == BodyPart.Head ? HeadDensity : SeenDensity);
        // The neck is a group of its own, since the chin overlaps it. A hand goes in slices, since the thumb overlaps the palm.
        const float SliceMetres = 0.025f;
        var groups = Array.ConvertAll(corners, triangle => figure.Rig.Weights[triangle[0]].JointAt(0) == Body.Joint.Neck ? -1
            : figure.Parts[triangle[0]].IsHand() && figure.Bare.Vertices[triangle[0]] / SliceMetres is var cell
                ? BodyParts.Count + ((int)cell.X & 3) + 4 * ((int)cell.Y & 3) + 16 * ((int)cell.Z & 3)
            : (int)figure.Parts[triangle[0]]);
        var atlas = UvAtlas.Of(figure.Rig.Vertices, figure.Triangles, groups, [.. corners.Select(Density)]);

        var size = new Vector2(atlas.Width, atlas.Height);
        var flat = Array.ConvertAll(atlas.TexCoords, texCoord => new Vector3(texCoord * size, 1));
        var owners = Owners(flat, atlas);
        var (texture, ofPhoto) = (new Picture(atlas.Width, atlas.Height), new Picture(atlas.Width, atlas.Height));
        Parallel.For(0, atlas.Height, Cores.All, y =>
        {
            for (var x = 0; x < atlas.Width; x++)
            {
                if (owners[x, y] is not (>= 0 and var triangle))
                    continue;
                var weights = Rasteriser.CornerWeights(
                    flat[3 * triangle],
                    flat[3 * triangle + 1],
                    flat[3 * triangle + 2],
                    new(x + 0.5f, y + 0.5f));
                var point = SurfacePoint.In(figure.Triangles, triangle, weights);
                var isCard = parts[triangle] >= BodyPart.Locks;
                var sight = isCard ? default : projection.At(point);
                var texel = isCard ? card!.At(point) : completion.At(point, sight);
                // An alpha of 0 is kept for texels that no triangle uses.
                texture[x, y] = Colours.Pack(new(texel.AsVector3() / cast, 1 + 254 * texel.W));
                ofPhoto[x, y] = Colours.Pack(new(Vector3.Lerp(texel.AsVector3(), sight.Colour, sight.Shown), texture[x, y].A));
            }
        });
        FillWaste(texture, ofPhoto.Pixels);
        return new(figure.Triangles, atlas.TexCoords, texture)
        {
            PhotoTexture = ofPhoto,
            Cast = cast,
            SheerTriangles = parts.Count(part => part.IsSheer()),
        };
    }

    /// <summary>Each texel's triangle, grown a little so that even a sliver of a triangle has texels.</summary>
    private static Grid<int> Owners(Vector3[] flat, UvAtlas atlas)
    {
        var owners = VisibilityMap.Draw(flat, [.. Enumerable.Range(0, flat.Length)], atlas.Width, atlas.Height).Triangle;
        for (var corner = 0; corner < flat.Length; corner++)
        {
            ref var owner = ref owners.At(flat[corner].AsVector2());
            owner = owner < 0 ? corner / 3 : owner;
        }

        return owners;
    }

    /// <summary>Gives each empty texel the nearest painted one's colour, for filtering and the smaller mip levels.</summary>
    private static void FillWaste(Picture texture, Rgba32[] twin)
    {
        var pixels = texture.Pixels;
        var distance = Array.ConvertAll(pixels, pixel => pixel.A > 0 ? (ushort)0 : (ushort)(ushort.MaxValue - 1));
        foreach (var step in (int[])[1, -1])
        {
            for (var texel = step > 0 ? 0 : pixels.Length - 1; texel >= 0 && texel < pixels.Length; texel += step)
            {
                if (distance[texel] == 0)
                    continue;
                foreach (var from in (ReadOnlySpan<int>)[texel - step, texel - step * texture.Width])
                {
                    if (from >= 0 && from < pixels.Length && distance[from] + 1 < distance[texel])
                        (pixels[texel], twin[texel], distance[texel]) = (pixels[from], twin[from], (ushort)(distance[from] + 1));
                }
            }
        }
    }
}
