using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A pixel of a mesh's silhouette, and the distance from it to the matte's edge.</summary>
/// <param name="Outward">A unit vector in the picture.</param>
/// <param name="Metres">Metres to the matte's edge along <paramref name="Outward"/>; negative where the mesh sticks out.</param>
/// <param name="Blocked">The ray meets the mesh again before the matte's edge, and the gap is half of that distance.</param>
internal readonly record struct SilhouetteGap(int Vertex, Vector2 Pixel, Vector2 Outward, float Metres, bool Blocked)
{
    /// <summary>The mesh stops this many metres inside the hair's outline, which the <see cref="HairCard"/> draws.</summary>
    public const float HairFringe = 0.008f;

    /// <summary>The metres of the gap that are a part's own cloth or hair; null where something occludes its edge.</summary>
    public float? Within(LabelMap labels, BodyPart part) => Within(labels, label => part.MayShow(label) && label != Label.Hat);

    public float? Within(LabelMap labels, Func<Label, bool> isOwn)
    {
        // Labels are unreliable just inside the matte's edge, so only this many foreign pixels in a row end the gap.
        const int MinForeignRun = 5;
        var (pixels, foreignRun) = ((int)(Metres * PersonCrop.PixelsPerMetre), 0);
        for (var step = 0; step < pixels; step++)
        {
            foreignRun = isOwn(labels.At(Pixel + Outward * step)) ? 0 : foreignRun + 1;
            if (foreignRun == MinForeignRun)
                return step < MinForeignRun ? null : (step - MinForeignRun) / PersonCrop.PixelsPerMetre;
        }

        // Values of Outward.Y between which the crown of the head blends into its sides.
        const float Crown = -0.9f, Side = -0.5f;

        // Over the crown, a card that stood far out would look like a tuft from the side.
        const float CrownFringeShare = 0.5f;
        var fringe = HairFringe * float.Lerp(CrownFringeShare, 1, Easing.SmoothStep(Crown, Side, Outward.Y));
        return Metres - (labels.At(Pixel + Outward * (pixels - MinForeignRun)) is Label.Hair or Label.Hat ? fringe : 0);
    }
}

internal static class SilhouetteGaps
{
    // A unit normal whose projection into the image is shorter than this points at the camera.
    private const float MinNormalInImage = 0.6f;

    // The thickness of the rasterised mesh's own edge.
    private const float EdgePixels = 2.5f;

    // No garment stands further from the body.
    private const float MaxSearchMetres = 0.4f;

    /// <summary>One gap for each pixel of the mesh's silhouette.</summary>
    public static List<SilhouetteGap> Find(Vector3[] posed, int[] triangles, Camera camera, Matte matte)
    {
        var screen = camera.Project(posed);
        var normals = Normals.Of(posed, triangles);
        var map = VisibilityMap.Draw(screen, triangles, camera.Width, camera.Height);
        var drawn = map.Triangle;
        var gaps = new List<SilhouetteGap>();
        for (var y = 1; y < camera.Height - 1; y++)
        {
            for (var x = 1; x < camera.Width - 1; x++)
            {
                if (drawn[x, y] < 0 || (drawn[x - 1, y] | drawn[x + 1, y] | drawn[x, y - 1] | drawn[x, y + 1]) >= 0)
                    continue;
                var pixel = new Vector2(x + 0.5f, y + 0.5f);
                var vertex = triangles[(3 * drawn[x, y])..(3 * drawn[x, y] + 3)]
                    .MinBy(corner => Vector2.DistanceSquared(screen[corner].AsVector2(), pixel));
                var outward = new Vector2(normals[vertex].X, -normals[vertex].Y);
                // An open hem is on the silhouette too, but its normals do not point across it.
                if (outward.Length() < MinNormalInImage || map.Covers(pixel + Vector2.Normalize(outward) * EdgePixels))
                    continue;
                outward = Vector2.Normalize(outward);
                if (March(pixel, outward, map, matte) is var (pixels, blocked))
                    gaps.Add(new(vertex, pixel, outward, pixels * screen[vertex].Z / camera.FocalPixels, blocked));
            }
        }

        return gaps;
    }

    private static (float Pixels, bool Blocked)? March(Vector2 start, Vector2 outward, VisibilityMap map, Matte matte)
    {
        var inside = matte.Contains(start);
        for (var step = 1; step < MaxSearchMetres * PersonCrop.PixelsPerMetre; step++)
        {
            var at = start + outward * (inside ? step : -step);
            if (!matte.Distance.Contains(at) || matte.Hidden.At(at))
                return null;
            if (matte.Contains(at) != inside)
                return (inside ? step - 1 : -step, false);
            if (step > EdgePixels && map.Covers(at) == inside)
                return inside ? (step / 2f, true) : null;
        }

        return null;
    }
}
