using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <param name="Colours">Premultiplied sRGB and alpha, from 0 to 255.</param>
internal sealed record Exposure(Grid<Vector4> Colours, Grid<Label> Labels)
{
    public Picture Alone() => new(Colours.Width, Colours.Height, Array.ConvertAll(Colours.Cells, Graphics.Colours.Pack));

    public Picture Over(Func<int, int, Vector3> scene) => new(Colours.Width, Colours.Height,
        new Grid<SixLabors.ImageSharp.PixelFormats.Rgba32>(Colours.Width, Colours.Height, (x, y) =>
            Graphics.Colours.Opaque(Colours[x, y].AsVector3() + scene(x, y) * (1 - Colours[x, y].W / 255))).Cells);
}

/// <summary>
/// Draws a dressed figure with soft shadows and occlusion. It shares no drawing code with the product's renderer, whose
/// pictures are measured against these.
/// </summary>
internal static class Photographer
{
    private const int SkyRays = 14;

    /// <param name="oversampling">Samples along each side of a pixel.</param>
    public static Exposure Take(SyntheticHuman figure, Pose pose, Camera camera, SceneLighting lighting, int oversampling = 2)
    {
        var posed = figure.In(pose);
        var fine = camera.Scaled(oversampling);
        var hits = Trace(figure, posed, fine);
        var shadows = new PointShadows(figure.Triangles(posed));
        var shown = Array.ConvertAll(figure.Pieces, _ => new HashSet<int>());
        foreach (var hit in hits.Cells.Where(hit => hit.Piece >= 0))
            shown[hit.Piece].Add(hit.Triangle);
        var lit = figure.Pieces.Select((piece, index) => Light(piece, posed[index], shown[index], shadows, lighting)).ToArray();
        var (colours, labels) = (new Grid<Vector4>(camera.Width, camera.Height), new Grid<Label>(camera.Width, camera.Height));
        for (var sample = 0; sample < hits.Cells.Length; sample++)
        {
            if (hits.Cells[sample] is not (_, >= 0 and var index, var triangle, var share))
                continue;
            var (piece, (normals, reach)) = (figure.Pieces[index], lit[index]);
            var (a, b, c) = (piece.Triangles[3 * triangle], piece.Triangles[3 * triangle + 1], piece.Triangles[3 * triangle + 2]);
            var spot = piece.SpotAt(triangle, share);
            var normal = normals[a] * share.X + normals[b] * share.Y + normals[c] * share.Z;
            var crease = piece.Creases > 0 ? Crease(spot, piece.Hang is not null) * piece.Creases : default;
            var (colour, label) = piece.Paint(spot);
            colour *=
                lighting.Shade(Vector3.Normalize(normal + crease), reach[a] * share.X + reach[b] * share.Y + reach[c] * share.Z)
                * (1 + 0.2f * crease.Z);
            var (x, y) = (sample % fine.Width / oversampling, sample / fine.Width / oversampling);
            colours[x, y] += Vector4.Min(new(colour, 255), new(255)) / (oversampling * oversampling);
            labels[x, y] = colours[x, y].W > 127 ? label : Label.Scene;
        }

        return new(colours, labels);
    }

    /// <summary>Metres to the outermost surface at each pixel; the largest float where there is none.</summary>
    public static Grid<float> Depth(SyntheticHuman figure, Vector3[][] posed, Camera camera) =>
        Trace(figure, posed, camera)
            .Map(hit =>
                hit.Piece < 0
                    ? hit.Depth
                    : Enumerable
                        .Range(0, 3)
                        .Sum(corner =>
                            hit.Share[corner]
                            * camera.Project(posed[hit.Piece][figure.Pieces[hit.Piece].Triangles[3 * hit.Triangle + corner]]).Z));

    private static Grid<Hit> Trace(SyntheticHuman figure, Vector3[][] posed, Camera camera)
    {
        var hits = new Grid<Hit>(camera.Width, camera.Height, new Hit(float.MaxValue, -1, 0, default));
        for (var index = 0; index < posed.Length; index++)
            Draw(figure.Pieces[index], index, camera.Project(posed[index]), hits);
        return hits;
    }

    /// <summary>A tilt of the surface. Hanging cloth folds lengthwise, and worn cloth mostly across.</summary>
    private static Vector3 Crease(MeshPoint spot, bool hanging)
    {
        var warp = Noise.At(spot.Place * 7);
        var folds = Noise.At(spot.Place * (hanging ? new Vector3(32, 5, 32) : new Vector3(11, 34, 11)) + warp * 1.6f);
        return folds * (0.5f + 0.5f * warp.X);
    }

    /// <returns>For the vertices of the triangles that are shown.</returns>
    private static (Vector3[] Normals, Vector2[] Reach) Light(
        DressedMesh piece, Vector3[] posed, HashSet<int> shown, PointShadows shadows, SceneLighting lighting)
    {
        const float KeyBreadth = 0.22f;
        var (normals, reach) = (Normals.Of(posed, piece.Triangles), new Vector2[posed.Length]);
        var used = shown.SelectMany(triangle => piece.Triangles[(3 * triangle)..(3 * triangle + 3)]).Distinct().ToArray();
        var (points, facing) = (
            Array.ConvertAll(used, vertex => posed[vertex]), Array.ConvertAll(used, vertex => normals[vertex]));
        var keys = Array.ConvertAll([Vector3.UnitX, -Vector3.UnitX, Vector3.UnitY, -Vector3.UnitY], (Vector3 offset) =>
            shadows.Lit(points, facing, Vector3.Normalize(lighting.Key + offset * KeyBreadth)));
        foreach (var (index, open) in shadows.Openness(points, facing, SkyRays).Index())
            reach[used[index]] = new((keys[0][index] + keys[1][index] + keys[2][index] + keys[3][index]) / 4, open);
        return (normals, reach);
    }

    private static void Draw(DressedMesh piece, int index, Vector3[] screen, Grid<Hit> hits)
    {
        for (var triangle = 0; triangle < piece.Triangles.Length / 3; triangle++)
        {
            var (a, b, c) = (
                screen[piece.Triangles[3 * triangle]], screen[piece.Triangles[3 * triangle + 1]],
                screen[piece.Triangles[3 * triangle + 2]]);
            var (low, high) = (Vector3.Min(a, Vector3.Min(b, c)), Vector3.Max(a, Vector3.Max(b, c)));
            var area = Vector2.Cross((b - a).AsVector2(), (c - a).AsVector2());
            for (var y = Math.Max((int)(low.Y + 0.5f), 0); y + 0.5f <= high.Y && y < hits.Height; y++)
            {
                for (var x = Math.Max((int)(low.X + 0.5f), 0); x + 0.5f <= high.X && x < hits.Width; x++)
                {
                    var at = new Vector2(x + 0.5f, y + 0.5f);
                    var (toA, toB, toC) = (a.AsVector2() - at, b.AsVector2() - at, c.AsVector2() - at);
                    var share = new Vector3(Vector2.Cross(toB, toC), Vector2.Cross(toC, toA), Vector2.Cross(toA, toB)) / area;
                    // Only a garment's outer side is brought forward, or its lining would show through the wearer.
                    var depth = Vector3.Dot(share, new(a.Z, b.Z, c.Z)) - (area < 0 ? piece.Layer : 0);
                    if (share is { X: >= 0, Y: >= 0, Z: >= 0 } && depth < hits[x, y].Depth
                        && (piece.Covers?.Invoke(piece.SpotAt(triangle, share)) ?? true))
                        hits[x, y] = new(depth, index, triangle, share);
                }
            }
        }
    }

    private readonly record struct Hit(float Depth, int Piece, int Triangle, Vector3 Share);
}
