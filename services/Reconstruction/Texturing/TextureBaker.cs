using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Reconstruction;

/// <summary>Bakes two textures in one UV atlas: the albedo, and the colours as the photo shows them.</summary>
internal static class TextureBaker
{
    // Texels to a photo pixel: a little more than one, as the photo is resampled twice on its way to the video.
    private const float SeenDensity = 1.2f, HeadDensity = 1.8f;

    // What the photo does not show has this many texels to a chart's cell, and a head this many times more.
    private const float GuessedDensity = 1.2f, GuessedHeadFactor = 1.5f;
    private const float GuessedTexelsPerMetre = 1 / CylindricalUnwrap.CellMetres * GuessedDensity;

    public static Surface Bake(
        ClothedMesh mesh, TextureProjection projection, TextureInpainting inpainting, HairCard? card, Vector3 cast,
        float pixelsPerMetre)
    {
        var corners = mesh.Triangles.Chunk(3).ToArray();
        var parts = Array.ConvertAll(corners, triangle => mesh.Parts[triangle[0]]);
        float Density(int[] triangle, int index) =>
            parts[index] >= BodyPart.HairCard || parts[index].IsHand() ? pixelsPerMetre * SeenDensity
            : parts[index] is BodyPart.Hair || !triangle.Any(projection.Faces)
                ? GuessedTexelsPerMetre * (parts[index] is BodyPart.Head or BodyPart.Hair ? GuessedHeadFactor : 1)
                : pixelsPerMetre * (parts[index] == BodyPart.Head ? HeadDensity : SeenDensity);
        // The neck is a group of its own, since the chin overlaps it. A hand goes in slices, since the thumb overlaps the palm.
        // A slice's group number takes two bits from each axis.
        const float SliceMetres = 0.025f;
        var groups = Array.ConvertAll(corners, triangle => mesh.Rig.Weights[triangle[0]].JointAt(0) == Body.Joint.Neck ? -1
            : mesh.Parts[triangle[0]].IsHand() && mesh.Bare.Vertices[triangle[0]] / SliceMetres is var cell
                ? BodyParts.Count + ((int)cell.X & 3) + 4 * ((int)cell.Y & 3) + 16 * ((int)cell.Z & 3)
            : (int)mesh.Parts[triangle[0]]);
        var atlas = UvAtlas.Of(mesh.Rig.Vertices, mesh.Triangles, groups, [.. corners.Select(Density)]);

        var size = new Vector2(atlas.Width, atlas.Height);
        var uvCorners = Array.ConvertAll(atlas.TexCoords, texCoord => new Vector3(texCoord * size, 1));
        var owners = TriangleIds(uvCorners, atlas);
        var (albedo, photoTexture) = (new Picture(atlas.Width, atlas.Height), new Picture(atlas.Width, atlas.Height));
        Parallel.For(0, atlas.Height, Cores.All, y =>
        {
            for (var x = 0; x < atlas.Width; x++)
            {
                if (owners[x, y] is not (>= 0 and var triangle))
                    continue;
                var barycentrics = Rasteriser.Barycentrics(
                    uvCorners[3 * triangle], uvCorners[3 * triangle + 1], uvCorners[3 * triangle + 2], new(x + 0.5f, y + 0.5f));
                var point = SurfacePoint.In(mesh.Triangles, triangle, barycentrics);
                var isCard = parts[triangle] >= BodyPart.HairCard;
                var sample = isCard ? default : projection.At(point);
                var texel = isCard ? card!.At(point) : inpainting.At(point, sample);
                // An alpha of 0 is kept for texels that no triangle uses.
                albedo[x, y] = Colours.Pack(new(texel.AsVector3() / cast, 1 + 254 * texel.W));
                var asShown = Vector3.Lerp(texel.AsVector3(), sample.Colour, sample.Shown);
                photoTexture[x, y] = Colours.Pack(new(asShown, albedo[x, y].A));
            }
        });
        DilateIntoGutters(albedo, photoTexture.Pixels);
        return new(mesh.Triangles, atlas.TexCoords, albedo)
        {
            PhotoTexture = photoTexture,
            ColourCast = cast,
            TranslucentTriangles = parts.Count(part => part.IsTranslucent()),
        };
    }

    /// <summary>Each texel's triangle, grown a little so that even a sliver of a triangle has texels.</summary>
    private static Grid<int> TriangleIds(Vector3[] uvCorners, UvAtlas atlas)
    {
        int[] triangles = [.. Enumerable.Range(0, uvCorners.Length)];
        var owners = VisibilityMap.Draw(uvCorners, triangles, atlas.Width, atlas.Height).Triangle;
        for (var corner = 0; corner < uvCorners.Length; corner++)
        {
            ref var owner = ref owners.At(uvCorners[corner].AsVector2());
            owner = owner < 0 ? corner / 3 : owner;
        }

        return owners;
    }

    /// <summary>
    /// Edge padding: gives each empty texel the nearest baked one's colour, for bilinear filtering and mipmaps.
    /// </summary>
    private static void DilateIntoGutters(Picture albedo, Rgba32[] photoPixels)
    {
        var pixels = albedo.Pixels;
        var distance = Array.ConvertAll(pixels, pixel => pixel.A > 0 ? (ushort)0 : (ushort)(ushort.MaxValue - 1));
        foreach (var step in (int[])[1, -1])
        {
            for (var texel = step > 0 ? 0 : pixels.Length - 1; texel >= 0 && texel < pixels.Length; texel += step)
            {
                if (distance[texel] == 0)
                    continue;
                foreach (var from in (ReadOnlySpan<int>)[texel - step, texel - step * albedo.Width])
                {
                    if (from < 0 || from >= pixels.Length || distance[from] + 1 >= distance[texel])
                        continue;
                    (pixels[texel], photoPixels[texel]) = (pixels[from], photoPixels[from]);
                    distance[texel] = (ushort)(distance[from] + 1);
                }
            }
        }
    }
}
