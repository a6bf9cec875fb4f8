using System.Globalization;
using System.Runtime.InteropServices;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Encoding;
using Reenact.Gateway;
using Reenact.Graphics;
using Reenact.Hosting;
using Reenact.Media;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.EndToEnd.Tests;

/// <summary>Structs are compared field by field, so that a new field with a reader for the old layout changes no test.</summary>
public sealed class GoldenFormatTests(GoldenFormatTests.Unpacked unpacked) : IClassFixture<GoldenFormatTests.Unpacked>
{
    private static readonly JobId Done = Id(Golden.FinishedJob), HalfEncoded = Id(Golden.HalfEncodedJob),
        FourTakes = Id(Golden.FourTakesJob);

    private static readonly Quaternion BoundShoulder = new(-0.022220738f, -0.0013891922f, -0.40476587f, 0.9141493f);
    private static readonly Quaternion PhotoElbow = new(-0.0019126867f, 0.056852777f, -0.0016600217f, 0.99837935f);

    private readonly FolderStore _store = new(unpacked.Root);

    [Fact]
    public async Task An_avatar_keeps_its_mesh_skin_texture_camera_and_cutout()
    {
        var avatar = await ReadAsync(Artifacts.Avatar(Done), Avatar.Read);
        var (rig, surface, cutout) = (avatar.Rig, avatar.Surface, avatar.Cutout!);

        Assert.Equal((5329, new Vector3(0.1096565f, 0.67870486f, 0.120149225f)), (rig.Vertices.Length, rig.Vertices[^1]));
        Assert.Equal(new(1.0170625E-06f, 1.5483602f, 0.031461198f), rig.Skeleton.Rest[Joint.Head]);
        Assert.Equal(new(-1.5733764E-05f, 0.8715735f, -0.00019048527f), rig.BindPose.Root);
        Assert.Equal(BoundShoulder, rig.BindPose.Rotations[Joint.LeftShoulder]);
        AssertIsHandSkin(rig.Weights[1000]);
        Assert.Equal(1, rig.Weights[^1].WeightOf(Joint.LeftHip));
        Assert.Equal([5328, 4573, 5327], surface.Triangles[^3..]);
        Assert.Equal((31962, new Vector2(0.25637576f, 0.08666648f)), (surface.TexCoords.Length, surface.TexCoords[^1]));
        Assert.Equal((1344, 1648, new Rgba32(72, 78, 89, 1), "a5d6ffcc719a9b3c"), Describe(surface.Texture, 700, 500));
        Assert.Equal((20, 0.0857588f), (avatar.Shape.Length, avatar.Shape[0]));
        Assert.Equal(new(0, 0.88084745f, 0), avatar.PhotoPose.Root);
        Assert.Equal(new(-0.03170778f, -0.10752874f, -0.5997701f, 0.79228026f), avatar.PhotoPose.Rotations[Joint.LeftShoulder]);
        AssertIsPhotoCamera(avatar.PhotoCamera, 2135.66f, new(396.87372f, 599.9224f), 800, 1200);
        Assert.Equal(230.276f, avatar.Looseness.Sum(), 0.01f);
        Assert.Equal(new(-0.0008043349f, -0.0133577585f, 0.0011125207f), avatar.ResidualOffsets[1000]);
        Assert.Equal((new Vector2(86, 0), 0.93928814f), (cutout.Corner, cutout.Scale));
        Assert.Equal((584, 1127, "86fdd61fd10363c4"), (cutout.Matte.Width, cutout.Matte.Height, Golden.Hash(cutout.Matte.Cells)));
    }

    [Fact]
    public void An_avatar_keeps_its_correctives_turn_and_warnings()
    {
        var avatar = Avatar.Read(new(Golden.Open("triangle.avatar")));

        Assert.Equal((3, (Half)(1000 / 65536f)), (avatar.Rig.Correctives!.VertexCount, avatar.Rig.Correctives.BlendShapes[1000]));
        Assert.Equal((3, 0.5f), (avatar.PhotoQuarterTurns, avatar.SeenFrom));
        Assert.Equal(["The photo was turned."], avatar.Warnings);
        Assert.Equal([0, 0.25f, 1], avatar.Looseness);
        Assert.Null(avatar.Cutout);
    }

    [Fact]
    public void A_body_keeps_its_shapes_regressor_skin_and_markers()
    {
        var body = BodyModel.Read(new(Golden.Open("body.bin")));

        Assert.Equal((54, new Vector3(0.23561329f, 0.045323588f, 0.10770795f)), (body.Template.Length, body.Template[^1]));
        Assert.Equal(new(0.005236611f, 0.0020393208f, 0.0020227581f), body.ShapeBasis[1][^1]);
        Assert.Equal(
            [(28, 0.005690321f), (1, 0.0067302436f)], body.JointRegressor[Joint.Head].Select(term => (term.Vertex, term.Weight)));
        AssertIsHandSkin(body.Weights[10]);
        Assert.Equal([0, 1, 2, 51, 52, 53], body.Triangles);
        Assert.Equal(BoundShoulder, body.BindRotations[Joint.LeftShoulder]);
        Assert.Equal([6, 34, 7], body.Markers[13..16]);
    }

    [Fact]
    public async Task A_motion_keeps_its_poses_and_how_it_eases_in_and_out()
    {
        var clip = await ReadAsync(Artifacts.Motion(Done, 0), MotionClip.Read);

        Assert.Equal((31, 4, new LeadOut(1, 24, Returns: false)), (clip.Frames.Length, clip.LeadInFrames, clip.LeadOut));
        AssertEndsIn(clip, new(0.0031804154f, 0.9639854f, -0.023353934f), PhotoElbow);
    }

    [Fact]
    public async Task A_track_and_an_end_pose_keep_their_poses()
    {
        var copied = (await ReadAsync(SceneArtifacts.Track(Done), Track.Read)).Clip;
        var ending = (await ReadAsync(SceneArtifacts.EndPose(Done), Track.Read)).Clip;

        Assert.Equal((30, 1), (copied.Frames.Length, ending.Frames.Length));
        AssertEndsIn(
            copied, new(-0.0075062173f, 0.9508744f, 0.06833764f), new(-0.103518255f, 0.21356341f, -0.08216033f, 0.96794856f));
        AssertEndsIn(ending, new(0, 0.88382035f, 0), PhotoElbow);
    }

    [Fact]
    public async Task Scenery_keeps_the_photo_with_and_without_the_person()
    {
        var scenery = await ReadAsync(SceneArtifacts.Scenery(Done), Scenery.Read);

        Assert.Equal((48, 80, new Rgba32(225, 215, 197), "3de2e70fbea857d1"), Describe(scenery.Backdrop.Picture, 24, 30));
        Assert.Equal((48, 80, new Rgba32(63, 75, 101), "67ec6fd4b740b9bf"), Describe(scenery.Opening!.Picture, 24, 30));
    }

    [Fact]
    public async Task Meshes_keep_their_cameras_and_vertices()
    {
        var frames = await ReadAsync(Artifacts.Meshes(FourTakes, 2, 0), reader => MeshChunk.Read(reader).ToList());

        Assert.Equal([5329, 5329], frames.Select(frame => frame.Vertices.Length));
        AssertIsPhotoCamera(frames[1].Camera, 142.37733f, new(23.792288f, 39.99483f), 48, 80);
        Assert.InRange(Vector3.Distance(new(0.06577596f, 0.69802994f, 0.17180474f), frames[1].Vertices[^1]), 0, 1e-6f);
    }

    [Fact]
    public async Task Layers_keep_their_places_and_pixels()
    {
        var layers = await ReadAsync(Artifacts.Layers(FourTakes, 1, 0), reader =>
            LayerChunk.Read(reader).Select(layer => (layer.Left, layer.Top, Describe(layer.Picture, 24, 20))).ToList());

        Assert.Equal(
            [(0, 5, (48, 75, new(63, 74, 100), "daafe03886c33087")), (0, 4, (48, 76, new(61, 72, 96), "104cc3f94cfd046b"))],
            layers);
    }

    [Fact]
    public async Task Yuv_layers_keep_their_places_and_pixels()
    {
        var frame = new YuvFrame(48, 80);

        var places = await ReadAsync(Artifacts.Layers(HalfEncoded, 0, 1), reader => YuvLayerChunk.Read(reader).Select(layer =>
        {
            layer.DrawOver(frame);
            return (layer.Left, layer.Top, layer.Width, layer.Height);
        }).ToList());

        Assert.Equal((13, (0, 4, 48, 76), (0, 2, 48, 78)), (places.Count, places[0], places[^1]));
        Assert.Equal([66, 137, 124], (int[])[frame.Luma(24, 30)[0], frame.Cb(24, 30)[0], frame.Cr(24, 30)[0]]);
    }

    [Theory]
    [InlineData("mp4", "8676b88478164dd2")]
    [InlineData("png", "ebd932cf231df0e6", "b1cb11b454d976e4")]
    public async Task A_bundle_of_segments_keeps_the_parts_of_each_format(string name, params string[] hashes)
    {
        var format = OutputPlan.For(new("") { Formats = name }).Formats.Single();
        await using var bundle = await _store.OpenAsync(Artifacts.Segment(FourTakes, 0, 0).Key, default);

        Assert.Equal(hashes, SegmentBundle.PartsOf(bundle, format).Select(copyTo =>
        {
            var part = new MemoryStream();
            copyTo(part);
            return Golden.Hash(part.ToArray());
        }).ToArray());
    }

    [Fact]
    public async Task Every_envelope_passes_its_check_and_gives_its_content()
    {
        var objects = await _store.ListAsync("jobs/", default);

        Assert.Equal(64, objects.Count);
        foreach (var stored in objects)
            Assert.Equal(stored.Bytes, (await _store.ReadBytesAsync(stored.Key, default)).Length);
        Assert.Equal("8c740dd437fc8447", Golden.Hash(await _store.ReadBytesAsync(Artifacts.Photo(Done).Key, default)));
    }

    [Fact]
    public async Task A_job_keeps_its_options_files_and_sender()
    {
        var job = await _store.ReadAsync(Artifacts.Job(Done), default);
        var sender = job.Sender!;

        Assert.Equal((Done, "local", "figure.jpg"), (job.Id, job.Owner, job.PhotoName));
        Assert.Equal(DateTimeOffset.Parse("2026-12-24T12:11:10.9487972Z", CultureInfo.InvariantCulture), job.SubmittedAt);
        Assert.Equal(
            new("", Seconds: 1, Fps: 12, Width: 48, Height: 80, Seed: 7)
            {
                Background = Backgrounds.Photo,
                Camera = CameraMove.Fixed,
                Formats = "mp4,bvh",
            },
            job.Options);
        Assert.Equal(("wave.bvh", "figure.jpg"), (job.Files[JobFields.Motion], job.Files[JobFields.EndPose]));
        Assert.Equal(("/hook", "order 7", "48x80"), (sender.Webhook!.AbsolutePath, sender.Metadata, sender.Fields!["size"]));
    }

    [Fact]
    public async Task Summaries_timings_findings_and_the_catalogue_keep_their_values()
    {
        var summary = await _store.ReadAsync(Artifacts.AvatarSummary(Done), default);
        var timing = await _store.ReadAsync(
            Artifacts.Timing($"{Artifacts.Timings(HalfEncoded)}042b8aa24fbc4aad8247bb9c5b09a53b.json"), default);
        var findings = await _store.ReadAsync(CheckArtifacts.Findings(Id("01a2a7f8916275eda44ac0fae32b9944")), default);
        var actions = await _store.ReadAsync(Artifacts.Catalogue, default);

        Assert.Equal(Assert.Single(await _store.ListAsync(Artifacts.CachedAvatars, default)).Key, summary.CacheKey);
        Assert.Equal(("motion", 0.0560776), (timing.Stage, timing.Seconds));
        var person = Assert.Single(findings.People);
        Assert.Equal((800, 1200, new PhotoArea(0.1691, 0.0398, 0.6617, 0.9364)), (findings.Width, findings.Height, person.Box));
        Assert.Equal([0.4989, 0.1412, 0.9999], person.Landmarks[0]);
        Assert.Equal((35, "walk", "walking"), (actions.Count, actions[1].Name, actions[1].Group));
        Assert.Equal(["walking", "stroll"], actions[1].Aliases);
        Assert.Equal(["behavior", "belfusion", "controllable"], actions[1].Models);
    }

    [Fact]
    public async Task An_idempotency_key_and_the_index_of_endings_still_name_their_jobs()
    {
        var request = new Idempotency("order-7", "38b7d5aad6681e39a8c780205539a97a4006c5be060dc100349d6f3fbf60f87b");

        var (at, owner, job) = JobIndex.ReadEnded((await _store.ListAsync(JobIndex.Endings, default))[0]);

        Assert.Equal((1798114291453, "local", Done), (at.ToUnixTimeMilliseconds(), owner, job));
        Assert.Equal(Done, await request.ClaimAsync(_store, "local", default));
    }

    private static JobId Id(string digits) => JobId.From(digits)!.Value;

    private static (int Width, int Height, Rgba32 Pixel, string Hash) Describe(Picture picture, int x, int y) =>
        (picture.Width, picture.Height, picture[x, y],
            Golden.Hash(MemoryMarshal.AsBytes(picture.Pixels.AsSpan(0, picture.Width * picture.Height))));

    private static void AssertIsHandSkin(SkinWeights skin) =>
        Assert.Equal((0.8385375f, 0.1614625f), (skin.WeightOf(Joint.RightHand), skin.WeightOf(Joint.RightWrist)));

    private static void AssertIsPhotoCamera(Camera camera, float focalPixels, Vector2 centre, int width, int height)
    {
        Assert.Equal(new(-0.005837638f, 1.1567208f, 3.5806456f), camera.Position);
        Assert.Equal(new(-0.041559823f, 0, 0, 0.999136f), camera.Rotation);
        Assert.Equal((focalPixels, centre, width, height), (camera.FocalPixels, camera.Centre, camera.Width, camera.Height));
    }

    private static void AssertEndsIn(MotionClip clip, Vector3 root, Quaternion rightElbow)
    {
        Assert.Equal(new(0, 1.59f, 0), clip.Skeleton.Rest[Joint.Head]);
        Assert.Equal((root, rightElbow), (clip.Frames[^1].Root, clip.Frames[^1].Rotations[Joint.RightElbow]));
    }

    private Task<T> ReadAsync<T>(Artifact artifact, Func<BinaryReader, T> read) => _store.ReadAsync(artifact.Key, read, default);

    public sealed class Unpacked : IDisposable
    {
        private readonly TestFolder _folder = new();

        public Unpacked() => Golden.UnpackStore(Root);

        public string Root => _folder.Root;

        public void Dispose() => _folder.Dispose();
    }
}
