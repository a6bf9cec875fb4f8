using Reenact.Body;
using Reenact.Graphics;
using Reenact.SyntheticHumans;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Processing;

namespace Reenact.AssetBaker;

/// <summary>Renders the sample photo: a MakeHuman adult in core clothes, shoes and hair.</summary>
internal static class SampleHuman
{
    private const int Width = 800, Height = 1200;

    // Cut-out hair and lashes have hard edges, so the picture is drawn larger and scaled down.
    private const int Supersampling = 3;

    private const float SockMetres = 0.11f;

    private static readonly (string Kind, string Name)[] Outfit =
    [
        ("clothes", "male_casualsuit01"), ("clothes", "shoes01"), ("hair", "short02"), ("eyes", "Low-Poly"),
        ("eyebrows", "eyebrow001"), ("eyelashes", "Eyelashes01"),
    ];

    private static readonly (string Name, float Amount)[] Smile =
    [
        ("mouth-corner-puller", 0.6f), ("eye-left-opened-up", 0.25f), ("eye-right-opened-up", 0.25f), ("eyebrows-left-up", 0.3f),
        ("eyebrows-right-up", 0.3f),
    ];

    public static void Save(MakeHumanPackage package, string path)
    {
        var body = package.Morph(new Physique(Male: 1, Old: 0.05f, Muscle: 0.2f, Weight: 0.1f, Height: 0).Morphs()
            .Concat(Smile.Select(unit => ("expression/units/caucasian/" + unit.Name, unit.Amount))));
        var (wardrobe, rig) = (new Wardrobe(package), MakeHumanSkeleton.Rig(package, body));
        var pose = Standing(rig.Skeleton);

        var worn = Array.ConvertAll(Outfit, item => wardrobe[item.Kind, item.Name]);
        var eyes = wardrobe.Texture("proxies/eyes/Low-Poly/textures/brownlight_eye.png");
        var skin = package.Base with { Vertices = RelaxedHands.Apply(package, body) };
        // The shoes' socks would poke through the jeans.
        MakeHumanMesh Fitted(Proxy proxy) => proxy.Fit(body) is var fitted
            ? Without(proxy.Mesh with { Vertices = fitted },
                [.. Enumerable.Range(0, fitted.Length).Where(vertex => proxy == worn[1] && fitted[vertex].Y > SockMetres)])
            : proxy.Mesh;
        var pieces = worn.Select(proxy => (Mesh: Fitted(proxy), proxy.Weights, Texture: proxy == worn[3] ? eyes : proxy.Texture))
            .Prepend((
                Mesh: Without(skin, [.. worn.SelectMany(proxy => proxy.Hides)]), wardrobe.Weights,
                Texture: wardrobe.Skin("young_caucasian_male")));

        var camera = Camera.LookingAt(
            new(0, 1.2f, 4), new(0, 0.88f, 0), 2350 * Supersampling, Width * Supersampling, Height * Supersampling);
        var meshes = pieces.Select(piece => (Mesh: Subdivided(piece.Mesh with
        {
            Vertices = (rig with { Vertices = piece.Mesh.Vertices, Weights = piece.Weights }).Skin(pose),
        }), piece.Texture)).ToArray();
        var shadows = new PointShadows(meshes.SelectMany(piece => piece.Mesh.Triangles.Chunk(3)
            .Select(corners =>
                (piece.Mesh.Vertices[corners[0]], piece.Mesh.Vertices[corners[1]], piece.Mesh.Vertices[corners[2]]))));
        var picture = new Picture(camera.Width, camera.Height);
        for (var y = 0; y < picture.Height; y++)
            picture.Row(y).Fill(Colours.Opaque(Vector3.Lerp(new(236, 226, 208), new(208, 196, 178), y / (float)picture.Height)));
        var depth = new Grid<float>(camera.Width, camera.Height, float.MaxValue);
        foreach (var (mesh, texture) in meshes)
            Draw(mesh, texture, shadows, camera, picture, depth);

        using var image = picture.AsImage();
        using var photo = image.Clone(context => context.Resize(Width, Height));
        photo.SaveAsJpeg(path, new() { Quality = 92 });
    }

    private static Pose Standing(Skeleton skeleton)
    {
        var pose = Pose.TPose(skeleton.Rest[Joint.Pelvis]);
        (int Joint, Vector3 Turn)[] left =
        [
            (Joint.LeftShoulder, new(0, 0, -1.1f)), (Joint.LeftElbow, new(0, -0.25f, 0)), (Joint.LeftCollar, new(0, 0, -0.17f)),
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

    private static MakeHumanMesh Subdivided(MakeHumanMesh mesh)
    {
        var subdivision = new Subdivision(new(mesh.Triangles, mesh.TexCoords, new(1, 1)), mesh.Vertices.Length);
        return mesh with
        {
            Vertices = subdivision.Vertices(mesh.Vertices, Normals.Of(mesh.Vertices, mesh.Triangles), bend: 1),
            Triangles = subdivision.Surface.Triangles,
            TexCoords = subdivision.Surface.TexCoords,
        };
    }

    private static void Draw(
        MakeHumanMesh mesh, MipMap texture, PointShadows shadows, Camera camera, Picture picture, Grid<float> depth)
    {
        var screen = camera.Project(mesh.Vertices);
        var normals = Normals.Of(mesh.Vertices, mesh.Triangles);
        const int SkyRays = 60;
        var key = Vector3.Normalize(new(-0.3f, 0.4f, 0.85f));
        var light = shadows.AmbientVisibility(mesh.Vertices, normals, SkyRays)
            .Zip(normals, (openness, normal) => MathF.Sqrt(0.55f * openness + 0.58f * MathF.Max(Vector3.Dot(normal, key), 0)))
            .ToArray();
        var visible = VisibilityMap.Draw(screen, mesh.Triangles, camera.Width, camera.Height);
        for (var pixel = 0; pixel < picture.Pixels.Length; pixel++)
        {
            if (visible.Depth.Cells[pixel] >= depth.Cells[pixel])
                continue;
            var first = 3 * visible.Triangle.Cells[pixel];
            var (a, b, c) = (mesh.Triangles[first], mesh.Triangles[first + 1], mesh.Triangles[first + 2]);
            var barycentric = Rasteriser.Barycentrics(
                screen[a], screen[b], screen[c], new(pixel % camera.Width + 0.5f, pixel / camera.Width + 0.5f));
            var texCoord = mesh.TexCoords[first] * barycentric.X + mesh.TexCoords[first + 1] * barycentric.Y
                + mesh.TexCoords[first + 2] * barycentric.Z;
            var colour = texture.Sample(texCoord, 0);
            var shade = Vector3.Dot(new(light[a], light[b], light[c]), barycentric);
            picture.Pixels[pixel] = Colours.Opaque(
                Vector3.Lerp(picture.Pixels[pixel].Rgb(), colour.AsVector3() * shade, colour.W / 255));
            if (colour.W > 128)
                depth.Cells[pixel] = visible.Depth.Cells[pixel];
        }
    }
}
