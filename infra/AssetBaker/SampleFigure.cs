using Reenact.Body;
using Reenact.Figures;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Processing;

namespace Reenact.AssetBaker;

/// <summary>Renders the sample photo: a MakeHuman adult in core clothes, shoes and hair.</summary>
internal static class SampleFigure
{
    private const int Width = 800, Height = 1200;

    // Cut-out hair and lashes have hard edges, so the picture is drawn larger and scaled down.
    private const int Oversampling = 2;

    private static readonly (string Kind, string Name)[] Outfit =
    [
        ("clothes", "male_casualsuit01"), ("clothes", "shoes01"), ("hair", "short02"), ("eyes", "Low-Poly"),
        ("eyebrows", "eyebrow001"),
    ];

    public static void Save(MakeHumanPackage package, string path)
    {
        var body = package.Morph(new Physique(Male: 1, Old: 0.05f, Muscle: 0.2f, Weight: 0.1f, Height: 0).Morphs());
        var (wardrobe, rig) = (new Wardrobe(package), MakeHumanSkeleton.Rig(package, body));
        var pose = Standing(rig.Skeleton);

        var worn = Array.ConvertAll(Outfit, item => wardrobe[item.Kind, item.Name]);
        var skin = package.Base with { Vertices = RelaxedHands.Apply(package, body) };
        var pieces = worn.Select(proxy => (Mesh: proxy.Mesh with { Vertices = proxy.Fit(body) }, proxy.Weights, proxy.Texture))
            .Prepend(
                (
                    Without(skin, [.. worn.SelectMany(proxy => proxy.Hides)]), wardrobe.Weights,
                    wardrobe.Skin("young_caucasian_male")));

        var camera = Camera.LookingAt(
            new(0, 1.2f, 4),
            new(0, 0.88f, 0),
            2350 * Oversampling,
            Width * Oversampling,
            Height * Oversampling);
        var picture = new Picture(camera.Width, camera.Height);
        for (var y = 0; y < picture.Height; y++)
            picture.Row(y).Fill(Colours.Opaque(Vector3.Lerp(new(236, 226, 208), new(208, 196, 178), y / (float)picture.Height)));
        var depth = new Grid<float>(camera.Width, camera.Height, float.MaxValue);
        foreach (var (mesh, weights, texture) in pieces)
        {
            var posed = (rig with { Vertices = mesh.Vertices, Weights = weights }).Skin(pose);
            Draw(mesh with { Vertices = posed }, texture, camera, picture, depth);
        }

        using var image = picture.AsImage();
        using var photo = image.Clone(context => context.Resize(Width, Height));
        photo.SaveAsJpeg(path, new() { Quality = 92 });
    }

    private static Pose Standing(Skeleton skeleton)
    {
        var pose = Pose.TPose(skeleton.Rest[Joint.Pelvis]);
        (int Joint, Vector3 Turn)[] left =
        [
            (Joint.LeftShoulder, new(0, 0, -1.2f)), (Joint.LeftElbow, new(0, -0.25f, 0)), (Joint.LeftCollar, new(0, 0, -0.05f)),
            (Joint.LeftHip, new(0, 0.15f, 0.02f)),
        ];
        foreach (var (joint, turn) in left)
        {
            pose.Rotations[joint] = Rotations.FromAxisAngle(turn);
            pose.Rotations[Joint.Opposites[joint]] = Rotations.FromAxisAngle(turn * new Vector3(1, -1, -1));
        }

        return pose;
    }

    private static MakeHumanMesh Without(MakeHumanMesh mesh, HashSet<int> hidden)
    {
        var corners = Enumerable.Range(0, mesh.Triangles.Length)
            .Chunk(3)
            .Where(triangle => !triangle.All(corner => hidden.Contains(mesh.Triangles[corner])))
            .SelectMany(triangle => triangle)
            .ToArray();
        return mesh with
        {
            Triangles = Array.ConvertAll(corners, corner => mesh.Triangles[corner]),
            TexCoords = Array.ConvertAll(corners, corner => mesh.TexCoords[corner]),
        };
    }

    private static void Draw(MakeHumanMesh mesh, MipTexture texture, Camera camera, Picture picture, Grid<float> depth)
    {
        var screen = camera.Project(mesh.Vertices);
        var normals = Normals.Of(mesh.Vertices, mesh.Triangles);
        var visible = VisibilityMap.Draw(screen, mesh.Triangles, camera.Width, camera.Height);
        for (var pixel = 0; pixel < picture.Pixels.Length; pixel++)
        {
            if (visible.Depth.Cells[pixel] >= depth.Cells[pixel])
                continue;
            var first = 3 * visible.Triangle.Cells[pixel];
            var (a, b, c) = (mesh.Triangles[first], mesh.Triangles[first + 1], mesh.Triangles[first + 2]);
            var share = Rasteriser.CornerWeights(
                screen[a],
                screen[b],
                screen[c],
                new(pixel % camera.Width + 0.5f, pixel / camera.Width + 0.5f));
            var colour = texture.Sample(
                mesh.TexCoords[first] * share.X + mesh.TexCoords[first + 1] * share.Y + mesh.TexCoords[first + 2] * share.Z,
                0);
            var shade = MathF.Pow(
                StudioLight.Shade(Vector3.Normalize(normals[a] * share.X + normals[b] * share.Y + normals[c] * share.Z), camera),
                1.8f);
            picture.Pixels[pixel] = Colours.Opaque(
                Vector3.Lerp(picture.Pixels[pixel].Rgb(), colour.AsVector3() * shade, colour.W / 255));
            if (colour.W > 128)
                depth.Cells[pixel] = visible.Depth.Cells[pixel];
        }
    }
}
