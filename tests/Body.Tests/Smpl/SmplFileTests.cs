using System.IO.Compression;
using System.Text.Json;
using Reenact.Contracts;
using Reenact.Graphics;
using Xunit.Abstractions;
using static Reenact.Body.Tests.SmplJson;

namespace Reenact.Body.Tests;

public sealed class SmplFileTests(ITestOutputHelper output) : IDisposable
{
    private static readonly Dictionary<string, Stored> Full = StandIn.Arrays();
    private static readonly Dictionary<string, Stored> Coarse = StandIn.Arrays(shortestEdge: 0.05f);
    private static readonly Lazy<BodyModel> FullModel = new(() => Load(SmplWriter.Pickle(Full)));

    private readonly TestFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void SMPLs_own_formula_gives_the_fitted_body_from_the_written_parameters(int seed)
    {
        var (model, random) = (FullModel.Value, new Random(seed));
        Vector3 Any() => new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle()) * 2 - Vector3.One;
        float[] shape = [.. model.ShapeBasis.Select(_ => 2 * Any().X)];
        var pose = new Pose(Any(), [.. Enumerable.Range(0, Joint.Count).Select(_ => Rotations.FromAxisAngle(Any()))]);
        var camera = Camera.LookingAt(new Vector3(0, 1, 5) + Any(), Any(), 900, 600, 800);
        using var stored = new MemoryStream();
        new Avatar(model.Rig(shape), new(model.Triangles, [], new(1, 1)), shape, pose, camera, []).Write(new(stored));
        var avatar = Avatar.Read(new(new MemoryStream(stored.ToArray())));

        var json = JsonDocument.Parse(SmplParameters.Json(avatar, model)).RootElement;

        var (vertices, joints) = StandIn.Posed(
            Full, Numbers(json, "betas"), [.. Numbers(json, "global_orient"), .. Numbers(json, "body_pose")],
            Numbers(json, "transl"));
        var ankles = model.Joints(model.Template)[Joint.LeftAnkle].Y;
        var errors = avatar.Rig.Skin(pose).Zip(vertices, Vector3.Distance).Index()
            .ToLookup(error => model.Template[error.Index].Y > ankles + 0.01f, error => error.Item);
        output.WriteLine($"Off by {errors[true].Max() * 1000:F3} mm, and {errors[false].Max() * 1000:F1} mm in the shoes");
        Assert.InRange(errors[true].Max(), 0, 1e-4f);
        Assert.InRange(errors[false].Max(), 0.001f, 0.02f);
        Assert.InRange((avatar.Rig with { Correctives = null }).Skin(pose).Zip(vertices, Vector3.Distance).Max(), 0.01f, 1);
        Assert.Equal(joints.SelectMany(joint => new double[] { joint.X, joint.Y, joint.Z }), Numbers(json, "joints"),
            (expected, written) => Math.Abs(expected - written) < 1e-4);
        Assert.All(joints, joint =>
            Assert.InRange(
                Vector2.Distance(Pixel(json.GetProperty("camera"), joint), camera.Project(joint).AsVector2()), 0, 0.01f));
    }

    [Fact]
    public void The_body_stands_on_the_floor_in_any_shape_with_its_markers_where_they_belong()
    {
        var (model, builtIn) = (FullModel.Value, BodyModel.BuiltIn);

        Assert.All([-2f, 0, 2], size => Assert.InRange(model.Rig([size, 1]).Vertices.Min(vertex => vertex.Y), -0.01f, 0.01f));
        Assert.All(Enum.GetValues<Marker>(), marker =>
            Assert.InRange(Vector3.Distance(model.Template[model[marker]], model.Template[builtIn[marker]]), 0, 0.012f));
    }

    [Fact]
    public void SMPLs_published_vertices_are_used_only_on_a_mesh_where_they_fit()
    {
        var (model, builtIn) = (FullModel.Value, BodyModel.BuiltIn);
        var places = new Dictionary<int, Marker>
        {
            [332] = Marker.Nose,
            [2800] = Marker.LeftEye,
            [6260] = Marker.RightEye,
            [583] = Marker.LeftEar,
            [4071] = Marker.RightEar,
            [3387] = Marker.LeftHeel,
            [6787] = Marker.RightHeel,
        };
        int LeftEye(bool asInSmpl)
        {
            var copied = Enumerable.Range(0, 6890)
                .Select(vertex =>
                    asInSmpl && places.TryGetValue(vertex, out var marker) ? model[marker] : vertex % model.Template.Length)
                .ToArray();
            var padded = model with
            {
                Template = Array.ConvertAll(copied, vertex => model.Template[vertex] - Vector3.UnitZ * 0.001f),
                Weights = Array.ConvertAll(copied, vertex => model.Weights[vertex]),
            };
            return SmplMarkers.Find(padded, builtIn)[(int)Marker.LeftEye];
        }

        Assert.Equal((2800, model[Marker.LeftEye]), (LeftEye(asInSmpl: true), LeftEye(asInSmpl: false)));
    }

    [Fact]
    public void Every_layout_gives_the_same_body_and_its_own_version()
    {
        var singles =
            Coarse.ToDictionary(entry => entry.Key, entry => entry.Value with { Type = entry.Value.Type.Replace('8', '4') });
        byte[][] files =
        [
            SmplWriter.Pickle(Coarse), SmplWriter.Pickle(StandIn.Arrays(coefficients: 300, shortestEdge: 0.05f)),
            SmplWriter.Npz(Coarse, CompressionLevel.NoCompression), SmplWriter.Npz(singles, CompressionLevel.Fastest),
        ];

        var models = Array.ConvertAll(files, Load);

        Vector3[] Posed(BodyModel model) => model.Rig([1, -1, 2]).Skin(Pose.TPose(Vector3.One));
        Assert.All(models, model => Assert.Equal(10, model.ShapeBasis.Length));
        Assert.All(models, model => Assert.InRange(Posed(model).Zip(Posed(models[0]), Vector3.Distance).Max(), 0, 1e-4f));
        Assert.Equal(files.Length, models.DistinctBy(model => model.Source!.Sha256).Count());
    }

    [Theory]
    [InlineData("SMPL-H", "is an SMPL-H model")]
    [InlineData("SMPL-X", "is an SMPL-X model")]
    [InlineData("no correctives", "has no posedirs")]
    [InlineData("too few correctives", "has posedirs in the shape (4, 3, 93)")]
    [InlineData("centimetres", "has numbers in v_template")]
    [InlineData("upside down", "does not hold a person in SMPL's T-pose")]
    [InlineData("stray corner", "is damaged")]
    [InlineData("cut-off pickle", "is cut off")]
    [InlineData("cut-off archive", "is cut off or damaged")]
    [InlineData("web page", "is neither an .npz archive nor a Python pickle")]
    [InlineData("empty", "is empty")]
    [InlineData("missing", "does not exist")]
    public void A_wrong_file_is_refused_in_a_sentence_that_names_the_cause(string kind, string cause)
    {
        var count = Coarse["v_template"].Shape[0];
        byte[] With(string name, Stored array) => SmplWriter.Pickle(new(Coarse) { [name] = array });
        byte[] Scaled(string name, double by) =>
            With(name, Coarse[name] with { Values = [.. Coarse[name].Values.Select(x => x * by)] });
        var bytes = kind switch
        {
            "SMPL-H" or "SMPL-X" => With("weights", Stored.Of([count, kind == "SMPL-H" ? 52 : 55], _ => 0)),
            "no correctives" => SmplWriter.Pickle(Coarse.Where(entry => entry.Key != "posedirs").ToDictionary()),
            "too few correctives" => With("posedirs", Stored.Of([4, 3, 93], _ => 0)),
            "centimetres" or "upside down" => Scaled("v_template", kind == "centimetres" ? 100 : -1),
            "stray corner" => Scaled("f", 2),
            "cut-off pickle" => SmplWriter.Pickle(Coarse)[..100_000],
            "cut-off archive" => SmplWriter.Npz(Coarse, CompressionLevel.NoCompression)[..100_000],
            "web page" => "<html>Sign in</html>"u8.ToArray(),
            _ => [],
        };
        var path = _folder.PathOf("model.pkl");
        if (kind != "missing")
            File.WriteAllBytes(path, bytes);

        var refusal = Assert.Throws<BadInputException>(() => SmplFile.Load(path));

        Assert.Equal(ErrorCodes.InvalidSetting, refusal.Code);
        Assert.StartsWith($"REENACT_SMPL names {path}, which {cause}", refusal.Message);
    }

    [Fact]
    public void A_mutated_model_is_refused_or_gives_a_body_that_can_be_posed()
    {
        var (whole, random, refusals) = (SmplWriter.Pickle(Coarse), new Random(1), 0);
        var headers = Enumerable.Range(0, whole.Length).Where(at => whole.AsSpan(at).StartsWith("_reconstruct"u8)).ToArray();
        for (var trial = 0; trial < 40; trial++)
        {
            // Around the start of an array are its shape, its type and its first values.
            byte[] bytes = [.. whole];
            bytes[headers[random.Next(headers.Length)] + random.Next(20, 200)] = (byte)random.Next(256);

            var fault = Record.Exception(() =>
                Assert.All(Load(bytes).Rig([1]).Skin(Pose.TPose(Vector3.Zero)), vertex =>
                    Assert.InRange(vertex.Length(), 0, 20)));

            Assert.True(fault is null or BadInputException, $"Trial {trial}: {fault}");
            refusals += fault is null ? 0 : 1;
        }

        Assert.InRange(refusals, 8, 39);
    }

    private static BodyModel Load(byte[] file)
    {
        using var folder = new TestFolder();
        File.WriteAllBytes(folder.PathOf("model"), file);
        return SmplFile.Load(folder.PathOf("model"));
    }
}
