using Reenact.Graphics;
using Reenact.Media;

namespace Reenact.Body.Tests;

/// <summary>Each format is mutated in a small file, so that most edits meet a count or an index.</summary>
public class StoredFormatTests
{
    private static readonly Camera Camera = Camera.LookingAt(Vector3.One, Vector3.Zero, 9, 8, 7);
    private static readonly Skeleton Skeleton = new([.. Enumerable.Range(0, Joint.Count).Select(joint => Vector3.UnitY * joint)]);
    private static readonly Pose Rest = Pose.TPose(Vector3.Zero);
    private static readonly Vector3[] Corners = [Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ];
    private static readonly SkinWeights[] Weights = [.. Corners.Select(_ => new SkinWeights(Joint.Head, Vector4.UnitX))];
    private static readonly Layer Layer = new(1, 2, new(5, 4));
    private static readonly MotionClip Clip = new(Skeleton, [Rest, Rest]);

    private static readonly Avatar Person = new(
        new(Skeleton, Rest, Corners, Weights), new([0, 1, 2], new Vector2[3], new(2, 2)), [1], Rest, Camera, ["A warning."])
    {
        Cutout = new(Vector2.Zero, 1, new(2, 2)),
        PhotoQuarterTurns = 3,
    };

    private static readonly Dictionary<string, (Action<BinaryWriter> Write, Action<BinaryReader> Use)> Formats = new()
    {
        ["avatar"] = (Person.Write, reader => UseAvatar(Avatar.Read(reader))),
        ["motion"] = (Clip.Write, reader => MotionClip.Read(reader).At(0.01)),
        ["track"] = (new Track(Clip, ["A warning."]).Write, reader => Track.Read(reader).Clip.At(0.01)),
        ["scenery"] = (new Scenery(Layer, Layer, ["A warning."]).Write, reader => Scenery.Read(reader)),
        ["layers"] = (writer => LayerChunk.Write(writer, 2, [Layer, Layer]), reader => _ = LayerChunk.Read(reader).ToList()),
        ["yuv-layers"] = (
            writer => YuvLayerChunk.Write(writer, 2, YuvConverter.Convert([Layer, Layer])),
            reader => _ = YuvLayerChunk.Read(reader).ToList()),
        ["meshes"] = (
            writer => MeshChunk.Write(writer, 1, [new(Corners, Camera)]), reader => _ = MeshChunk.Read(reader).ToList()),
        ["body"] = (
            new BodyModel(Corners, [Corners], [.. Skeleton.Rest.Select(_ => new WeightedVertex[1])], Weights, [0, 1, 2], [], [0])
                .Write,
            reader => BodyModel.Read(reader)),
    };

    public static TheoryData<string> Names => [.. Formats.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public Task A_mutated_artifact_is_read_or_refused_in_little_memory(string format) => Mutations.AreReadOrRefusedAsync(
        Bytes(Formats[format].Write), file => Formats[format].Use(new(new MemoryStream(file))), trials: 1000, mostBytes: 1 << 20);

    [Fact]
    public void An_avatar_of_version_2_opens_whole_and_was_not_turned()
    {
        var newest = Bytes(Person.Write);
        var older = newest[..^sizeof(int)];
        older["reenact/avatar\n".Length] = 2;

        var avatar = Avatar.Read(new(new MemoryStream(older)));

        Assert.Equal(0, avatar.PhotoQuarterTurns);
        Assert.Equal(newest, Bytes((avatar with { PhotoQuarterTurns = 3 }).Write));
    }

    /// <summary>An avatar that was read has no index that points outside it.</summary>
    private static void UseAvatar(Avatar avatar)
    {
        Normals.Of(avatar.AsPhotographed(), avatar.Surface.Triangles);
        avatar.Surface.Texture.Row(avatar.Surface.Texture.Height - 1);
    }

    private static byte[] Bytes(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        write(new(stream));
        return stream.ToArray();
    }
}
