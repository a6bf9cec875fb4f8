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
/// Renders a synthetic human with soft shadows and ambient occlusion. It shares no drawing code with the product's renderer,
/// whose pictures are measured against these.
/// </summary>
internal static class Photographer
{
    private const int SkyRays = 14;

    /// <param name="supersampling">Samples along each side of a pixel.</param>
    public static Exposure Render(SyntheticHuman human, Pose pose, Camera camera, SceneLighting lighting, int supersampling = 2)
    {
        var posed = human.In(pose);
        var fine = camera.Scaled(supersampling);
        var hits = Rasterise(human, posed, fine);
        var shadows = new PointShadows(human.Triangles(posed));
        var shown = Array.ConvertAll(human.Meshes, _ => new HashSet<int>());
        foreach (var hit in hits.Cells.Where(hit => hit.Mesh >= 0))
            shown[hit.Mesh].Add(hit.Triangle);
        var lit = human.Meshes.Select((mesh, index) => Light(mesh, posed[index], shown[index], shadows, lighting)).ToArray();
        var (colours, labels) = (new Grid<Vector4>(camera.Width, camera.Height), new Grid<Label>(camera.Width, camera.Height));
        for (var sample = 0; sample < hits.Cells.Length; sample++)
        {
            if (hits.Cells[sample] is not (_, >= 0 and var index, var triangle, var barycentric))
                continue;
            var (mesh, (normals, visibility)) = (human.Meshes[index], lit[index]);
            var (a, b, c) = (mesh.Triangles[3 * triangle], mesh.Triangles[3 * triangle + 1], mesh.Triangles[3 * triangle + 2]);
            var point = mesh.PointAt(triangle, barycentric);
            var normal = normals[a] * barycentric.X + normals[b] * barycentric.Y + normals[c] * barycentric.Z;
            var visible = visibility[a] * barycentric.X + visibility[b] * barycentric.Y + visibility[c] * barycentric.Z;
            var crease = mesh.Creases > 0 ? Crease(point, mesh.Hang is not null) * mesh.Creases : default;
            var (colour, label) = mesh.Paint(point);
            colour *= lighting.Shade(Vector3.Normalize(normal + crease), visible) * (1 + 0.2f * crease.Z);
            var (x, y) = (sample % fine.Width / supersampling, sample / fine.Width / supersampling);
            colours[x, y] += Vector4.Min(new(colour, 255), new(255)) / (supersampling * supersampling);
            labels[x, y] = colours[x, y].W > 127 ? label : Label.Scene;
        }

        return new(colours, labels);
    }

    /// <summary>Metres to the outermost surface at each pixel; the largest float where there is none.</summary>
    public static Grid<float> Depth(SyntheticHuman human, Vector3[][] posed, Camera camera) =>
        Rasterise(human, posed, camera).Map(hit => hit.Mesh < 0
            ? hit.Depth
            : Enumerable.Range(0, 3).Sum(corner => hit.Barycentric[corner]
                * camera.Project(posed[hit.Mesh][human.Meshes[hit.Mesh].Triangles[3 * hit.Triangle + corner]]).Z));

    private static Grid<Hit> Rasterise(SyntheticHuman human, Vector3[][] posed, Camera camera)
    {
        var hits = new Grid<Hit>(camera.Width, camera.Height, new Hit(float.MaxValue, -1, 0, default));
        for (var index = 0; index < posed.Length; index++)
            RasteriseMesh(human.Meshes[index], index, camera.Project(posed[index]), hits);
        return hits;
    }

    /// <summary>A perturbation of the normal. Hanging cloth folds lengthwise, and worn cloth mostly across.</summary>
    private static Vector3 Crease(MeshPoint point, bool hanging)
    {
        var warp = ValueNoise.At(point.Position * 7);
        var folds = ValueNoise.At(point.Position * (hanging ? new Vector3(32, 5, 32) : new Vector3(11, 34, 11)) + warp * 1.6f);
        return folds * (0.5f + 0.5f * warp.X);
    }

    /// <returns>For the vertices of the triangles that are shown.</returns>
    private static (Vector3[] Normals, Vector2[] Visibility) Light(
        DressedMesh mesh, Vector3[] posed, HashSet<int> shown, PointShadows shadows, SceneLighting lighting)
    {
        const float KeyBreadth = 0.22f;
        var (normals, visibility) = (Normals.Of(posed, mesh.Triangles), new Vector2[posed.Length]);
        var used = shown.SelectMany(triangle => mesh.Triangles[(3 * triangle)..(3 * triangle + 3)]).Distinct().ToArray();
        var points = Array.ConvertAll(used, vertex => posed[vertex]);
        var facing = Array.ConvertAll(used, vertex => normals[vertex]);
        var keys = Array.ConvertAll([Vector3.UnitX, -Vector3.UnitX, Vector3.UnitY, -Vector3.UnitY], (Vector3 offset) =>
            shadows.Lit(points, facing, Vector3.Normalize(lighting.Key + offset * KeyBreadth)));
        foreach (var (index, open) in shadows.AmbientVisibility(points, facing, SkyRays).Index())
            visibility[used[index]] = new((keys[0][index] + keys[1][index] + keys[2][index] + keys[3][index]) / 4, open);
        return (normals, visibility);
    }

    private static void RasteriseMesh(DressedMesh mesh, int index, Vector3[] screen, Grid<Hit> hits)
    {
        for (var triangle = 0; triangle < mesh.Triangles.Length / 3; triangle++)
        {
            var (a, b, c) = (
                screen[mesh.Triangles[3 * triangle]], screen[mesh.Triangles[3 * triangle + 1]],
                screen[mesh.Triangles[3 * triangle + 2]]);
            var (low, high) = (Vector3.Min(a, Vector3.Min(b, c)), Vector3.Max(a, Vector3.Max(b, c)));
            var area = Vector2.Cross((b - a).AsVector2(), (c - a).AsVector2());
            for (var y = Math.Max((int)(low.Y + 0.5f), 0); y + 0.5f <= high.Y && y < hits.Height; y++)
            {
                for (var x = Math.Max((int)(low.X + 0.5f), 0); x + 0.5f <= high.X && x < hits.Width; x++)
                {
                    var at = new Vector2(x + 0.5f, y + 0.5f);
                    var (toA, toB, toC) = (a.AsVector2() - at, b.AsVector2() - at, c.AsVector2() - at);
                    var barycentric =
                        new Vector3(Vector2.Cross(toB, toC), Vector2.Cross(toC, toA), Vector2.Cross(toA, toB)) / area;
                    // Only a garment's outer side is brought forward, or its lining would show through the wearer.
                    var depth = Vector3.Dot(barycentric, new(a.Z, b.Z, c.Z)) - (area < 0 ? mesh.DepthBias : 0);
                    if (barycentric is { X: >= 0, Y: >= 0, Z: >= 0 } && depth < hits[x, y].Depth
                        && (mesh.Covers?.Invoke(mesh.PointAt(triangle, barycentric)) ?? true))
                        hits[x, y] = new(depth, index, triangle, barycentric);
                }
            }
        }
    }

    private readonly record struct Hit(float Depth, int Mesh, int Triangle, Vector3 Barycentric);
}
