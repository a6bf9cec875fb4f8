using System.Collections.Concurrent;
using System.Text.Json;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.SyntheticHumans;

/// <summary>MakeHuman's core suits, shoes, hair and skins, read on first use. Thread-safe.</summary>
internal sealed class Wardrobe
{
    private readonly ConcurrentDictionary<string, Proxy> _proxies = new();
    private readonly ConcurrentDictionary<string, MipMap> _textures = new();

    public Wardrobe(MakeHumanPackage package)
    {
        const int TightsMaterial = 1;
        Package = package;
        Weights = WeightsOf(package.Base);
        using var model = package.Json(MakeHumanPackage.BaseMeshFile);
        Tights = MakeHumanMesh.From(model.RootElement, TightsMaterial).Triangles;
    }

    public MakeHumanPackage Package { get; }

    /// <summary>For the base mesh's vertices.</summary>
    public SkinWeights[] Weights { get; }

    /// <summary>The triangles of a smooth second skin on the base mesh, from which garments are cut.</summary>
    public int[] Tights { get; }

    /// <summary>From the package that set-up fetched.</summary>
    public static Wardrobe Installed() => new(new(Installation.Package("makehuman")));

    public Proxy this[string kind, string name] => _proxies.GetOrAdd($"proxies/{kind}/{name}", folder => Read(folder, name));

    public MipMap Skin(string name) => Texture(
        Directory.GetFiles(Path.Combine(Package.Folder, "public/data/skins", name, "textures"), "*diffuse*").Order().First());

    public MipMap Texture(string path) => _textures.GetOrAdd(path, _ =>
    {
        using var image = Image.Load<Rgba32>(Path.Combine(Package.Folder, "public/data", path));
        return new(Picture.From(image));
    });

    private static SkinWeights[] WeightsOf(MakeHumanMesh mesh) =>
        Array.ConvertAll(MakeHumanSkeleton.JointWeights(mesh), byJoint => SkinWeights.Heaviest(byJoint));

    private Proxy Read(string folder, string name)
    {
        using var document = Package.Json($"public/data/{folder}/{name}.json");
        var json = document.RootElement;
        Vector3[] Triples(string field) => [.. json.GetProperty(field).Deserialize<float[][]>()!.Select(xyz => new Vector3(xyz))];
        var mesh = MakeHumanMesh.From(json);
        var hidden = json.GetProperty("metadata").GetProperty("deleteVerts").EnumerateArray().Index()
            .Where(flag => flag.Item.ToString() is "True" or "1").Select(flag => flag.Index);
        return new(
            mesh, WeightsOf(mesh), Texture($"{folder}/{json.GetProperty("materials")[0].GetProperty("mapDiffuse")}"),
            Triples("ref_vIdxs"), Triples("weights"), Triples("offsets"), [.. hidden]);
    }
}
