using System.Text.Json;
using Reenact.Body;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;

namespace Reenact.AssetBaker;

/// <summary>Renders the sample photo: a MakeHuman adult in core clothes, shoes and hair.</summary>
internal static class SampleFigure
{
    private const int Width = 800, Height = 1200;

    // Cut-out hair and lashes have hard edges, so the picture is drawn larger and scaled down.
    private const int Oversampling = 2;

    private static readonly (string Proxy, string Texture)[] Outfit =
    [
        ("clothes/male_casualsuit01/male_casualsuit01", "male_casualsuit01_diffuse"),
        ("clothes/shoes01/shoes01", "shoes01_diffuse"),
        ("hair/short02/short02", "short02_diffuse"),
        ("eyes/Low-Poly/Low-Poly", "brown_eye"),
        ("eyebrows/eyebrow001/eyebrow001", "eyebrow001"),
    ];

    public static void Save(MakeHumanPackage package, string path)
    {
        var body = package.Morph(new Physique(Male: 1, Old: 0.05f, Muscle: 0.2f, Weight: 0.1f, Height: 0).Morphs());
        var model = BodyModel.BuiltIn with { BindRotations = MakeHumanSkeleton.BindRotations(package, body) };
        var joints = MakeHumanSkeleton.Joints(package, body);
        var rig = new Rig(model.Unbend(joints), new(joints[Joint.Pelvis], model.BindRotations), [], []);
        var pose = Standing(rig.Skeleton);

        var pieces = Outfit.Select(item => Fit(package, body, item.Proxy, item.Texture)).ToList();
        var skin = package.Base with { Vertices = RelaxedHands.Apply(package, body) };
        var covered = pieces.SelectMany(piece => piece.Covers).ToHashSet();
        pieces.Insert(
            0,
            new(Without(skin, covered), Load(package, "skins/young_caucasian_male/textures/young_lightskinned_male_diffuse"), [])
        );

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
        foreach (var (mesh, texture, _) in pieces)
        {
            var weights = Array.ConvertAll(MakeHumanSkeleton.JointShares(mesh), shares => SkinWeights.Heaviest(shares));
            Draw(
                mesh with
                {
                    Vertices = (rig with { Vertices = mesh.Vertices, Weights = weights }).Skin(pose),
                },
                texture,
                camera,
                picture,
                depth);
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

    /// <summary>Each vertex of a garment is a mix of three of the body's, plus an offset.</summary>
    private static Piece Fit(MakeHumanPackage package, Vector3[] body, string proxy, string texture)
    {
        using var document = package.Json($"public/data/proxies/{proxy}.json");
        var json = document.RootElement;
        float[][] Triples(string name) => json.GetProperty(name).Deserialize<float[][]>()!;
        var vertices = Triples("ref_vIdxs")
            .Zip(Triples("weights"), Triples("offsets"))
            .Select(term =>
                Enumerable.Range(0, 3)
                    .Aggregate(new Vector3(term.Third) * MakeHumanMesh.MetresPerUnit, (sum, index) =>
                        sum + body[(int)term.First[index]] * term.Second[index]));
        var covers = json.GetProperty("metadata")
            .GetProperty("deleteVerts")
            .EnumerateArray()
            .Index()
            .Where(flag => flag.Item.ToString() is "True" or "1");
        return new(
            MakeHumanMesh.From(json) with { Vertices = [.. vertices] },
            Load(package, $"proxies/{Path.GetDirectoryName(proxy)}/textures/{texture}"),
            [.. covers.Select(flag => flag.Index)]);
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

    private static MipTexture Load(MakeHumanPackage package, string name)
    {
        using var image = Image.Load<Rgba32>(Path.Combine(package.Folder, "public/data", name + ".png"));
        return new(Picture.From(image));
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

    private sealed record Piece(MakeHumanMesh Mesh, MipTexture Texture, int[] Covers);
}
