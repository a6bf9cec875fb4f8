using System.Text.Json.Nodes;
using Reenact.Body;
using Reenact.Cli;
using Reenact.Contracts;
using Reenact.Deformation;
using Reenact.Graphics;
using Reenact.Hosting;
using Reenact.Motion;
using SharpGLTF.Schema2;

namespace Reenact.EndToEnd.Tests;

/// <summary>One command's two takes in several formats.</summary>
public sealed class OutputTests(OutputTests.Made made) : IClassFixture<OutputTests.Made>
{
    private const string Action = "dance";
    private const int Frames = 45, ComparedFrame = 40, Width = 64, Height = 112;

    private TestFolder Folder => made.User.Folder;

    [Fact]
    public async Task Every_take_is_another_performance_and_has_every_file()
    {
        var outputs = made.Job["outputs"]!.AsArray();

        Assert.Equal(
            ["webm", "png", "hls", "hls", "glb", "bvh", "webm", "png", "hls", "hls", "glb", "bvh"],
            outputs.Select(output => $"{output!["format"]}"));
        Assert.All(outputs, output => Assert.True(File.Exists($"{output!["path"]}")));
        Assert.Equal(2 * (5 + Frames), Folder.Files().Length);
        Assert.Contains("f2-045.png", Folder.Files());
        var first = await Videos.FrameHashesAsync(Folder.PathOf("100% é-1.m3u8"));
        var second = await Videos.FrameHashesAsync(Folder.PathOf("100% é-2.m3u8"));
        Assert.Equal((Frames, Frames), (first.Length, second.Length));
        Assert.NotEqual(File.ReadAllText(Folder.PathOf("a-1.bvh")), File.ReadAllText(Folder.PathOf("a-2.bvh")));
        Assert.Empty(first[30..].Intersect(second));
    }

    [Fact]
    public void A_transparent_frame_holds_the_person_and_no_shadow()
    {
        var pixels = PhotoReader.Read(File.ReadAllBytes(Folder.PathOf("f1-001.png")), "", Height).Picture.Pixels;

        var (solid, faint) = (pixels.Count(pixel => pixel.A == 255), pixels.Count(pixel => pixel.A is > 0 and < 255));
        Assert.InRange(solid, pixels.Length / 20, pixels.Length / 2);
        Assert.InRange(faint, 1, solid);
        Assert.DoesNotContain(pixels, pixel => pixel is { A: > 0, R: 0, G: 0, B: 0 });
    }

    [Fact]
    public async Task The_Khronos_validator_finds_no_fault_in_the_GLB()
    {
        const string script = """
            require(process.argv[1]).validateBytes(new Uint8Array(require("fs").readFileSync(process.argv[2])))
              .then(report => console.log(JSON.stringify(report)))
            """;

        var run = await Finished.ToolAsync(
            "node", "-e", script, Installation.Package("gltf-validator"), Folder.PathOf("a-1.glb"));

        var report = JsonNode.Parse(run.Output)!;
        Assert.True((int)report["issues"]!["numErrors"]! + (int)report["issues"]!["numWarnings"]! == 0, $"{report["issues"]}");
        var info = report["info"]!;
        Assert.Equal("1 true true", $"{info["animationCount"]} {info["hasSkins"]} {info["hasTextures"]}");
    }

    [Fact]
    public void Only_the_GLBs_hair_is_seen_through() => Assert.Equal(
        [("person", AlphaMode.OPAQUE, "jpg"), ("hair", AlphaMode.BLEND, "png")],
        ModelRoot.Load(Folder.PathOf("a-1.glb")).LogicalMaterials.Select(material => (material.Name, material.Alpha,
            material.FindChannel("BaseColor")!.Value.Texture.PrimaryImage.Content.FileExtension)));

    [Fact]
    public async Task The_GLB_and_the_BVH_hold_the_poses_that_the_video_shows()
    {
        var (_, performance) = await PlanAsync();
        var model = ModelRoot.Load(Folder.PathOf("a-1.glb"));
        using var text = File.OpenRead(Folder.PathOf("a-1.bvh"));
        var bvh = BvhReader.Read(text, "a-1.bvh");
        var seconds = (float)ComparedFrame / MotionClip.FramesPerSecond;

        AssertJoints(performance, name =>
            model.LogicalNodes.Single(node => node.Name == name).GetWorldMatrix(model.LogicalAnimations[0], seconds).Translation);
        AssertJoints(performance, name => bvh.ForwardKinematics(ComparedFrame)[bvh.IndexOf(name)].Position / 100);
        Assert.Equal(Frames, bvh.Frames.Count);
    }

    [LongFact]
    public async Task Blender_imports_both_and_shows_the_same_poses()
    {
        var (avatar, performance) = await PlanAsync();

        var run = await Finished.ToolAsync(
            "blender", "--background", "--python-exit-code", "1", "--python",
            Path.Combine(Checkout.Root, "tests", "EndToEnd.Tests", "blender_poses.py"), "--", Folder.PathOf("a-1.glb"),
            Folder.PathOf("a-1.bvh"), $"{ComparedFrame}");

        var seen = JsonNode.Parse(run.Output.Split("POSES ")[1].Split('\n')[0])!;
        static Vector3 Point(JsonNode? node) => new([.. node!.AsArray().Select(value => (float)value!)]);
        AssertJoints(performance, name => Point(seen["glb"]![name]));
        AssertJoints(performance, name => Point(seen["bvh"]![name]));
        Assert.Equal(avatar.Surface.Texture.Width, (int)seen["texture"]![0]!);
        var ours = avatar.Rig.Skin(performance.Frames[ComparedFrame]);
        var gaps = seen["vertices"]!.AsArray().Select(Point).Select(point => ours.Min(vertex => Vector3.Distance(vertex, point)));
        Assert.InRange(gaps.Average(), 0, 0.003);
    }

    [Fact]
    public async Task No_file_is_written_or_replaced_unless_all_are_whole()
    {
        using var folder = new TestFolder();
        File.WriteAllText(folder.PathOf("old.mp4"), "An earlier video");
        var outputs = new OutputSet(
            [folder.PathOf("old.mp4"), folder.PathOf("new.gif")], new("", "a.jpg", [], name => name == "action" ? Action : null));

        await Assert.ThrowsAsync<InvalidDataException>(() => outputs.WriteAsync(
            (name, file) => name == "video.gif" ? throw new InvalidDataException() : file.WriteAsync(new byte[9]).AsTask()));

        Assert.Equal("An earlier video", File.ReadAllText(folder.PathOf(Assert.Single(folder.Files()))));
    }

    private static void AssertJoints(MotionClip performance, Func<string, Vector3> placeOf) => Assert.All(
        performance.Skeleton.ForwardKinematics(performance.Frames[ComparedFrame]),
        (joint, index) => Assert.InRange(Vector3.Distance(joint.Position, placeOf(Joint.Names[index])), 0, 0.001f));

    /// <summary>The first take, planned as it was for the video.</summary>
    private async Task<(Avatar, MotionClip)> PlanAsync()
    {
        var store = new FolderStore(made.User.Data.Root);
        var cached = await store.ListAsync(Artifacts.CachedAvatars, default);
        var avatar = await store.ReadAsync(cached[0].Key, Avatar.Read, default);
        var clip = new MotionGenerator().Generate(
            Action, avatar.PhotoPose, (float)Frames / MotionClip.FramesPerSecond, 0, default);
        return (avatar, Shot.Plan(avatar, clip, Frames, MotionClip.FramesPerSecond, Width, Height).Performance);
    }

    public sealed class Made : IAsyncLifetime
    {
        internal Workspace User { get; } = new(sharesAvatars: false);

        internal JsonNode Job { get; private set; } = new JsonObject();

        public async Task InitializeAsync() => Job = JsonNode.Parse((await User.SucceedAsync(
            "make", Checkout.SamplePhoto, "--action", Action, "--seconds", "1.5", "--size", $"{Width}x{Height}", "--takes", "2",
            "--renderer", "raster", "--background", "transparent", "-o", "a.WEBM", "-o", "f%03d.png", "-o", "100% é.m3u8",
            "--formats", "glb,bvh", "--json")).Output)!;

        public Task DisposeAsync()
        {
            User.Dispose();
            return Task.CompletedTask;
        }
    }
}
