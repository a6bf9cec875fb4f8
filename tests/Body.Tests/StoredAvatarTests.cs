using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Body.Tests;

public sealed class StoredAvatarTests
{
    [Fact]
    public void An_avatar_of_version_1_opens_whole()
    {
        var rig = BodyModel.Installed.Rig([]);
        var camera = Camera.LookingAt(Vector3.One, Vector3.Zero, 9, 8, 7);
        using var stream = new MemoryStream();
        var writer = new BinaryWriter(stream);
        void WritePose()
        {
            writer.WriteValue(rig.BindPose.Root);
            writer.WriteArray<Quaternion>(rig.BindPose.Rotations);
        }

        writer.WriteHeader("avatar", 1);
        writer.WriteArray<Vector3>(rig.Skeleton.Rest);
        WritePose();
        writer.WriteArray<Vector3>(rig.Vertices);
        writer.WriteArray<SkinWeights>(rig.Weights);
        writer.WriteArray<int>([0, 1, 2]);
        writer.WriteArray<Vector2>([Vector2.Zero, Vector2.UnitX, Vector2.UnitY]);
        writer.Write(1);
        writer.Write(1);
        writer.WriteArray<Rgba32>([new(1, 2, 3)]);
        writer.WriteArray<float>([0.5f]);
        WritePose();
        writer.WriteValue(camera);
        writer.Write(1);
        writer.Write("A warning.");
        stream.Position = 0;

        var avatar = Avatar.Read(new(stream));

        Assert.Equal(rig.Vertices, avatar.Rig.Vertices);
        Assert.Equal([new Rgba32(1, 2, 3)], avatar.Surface.Texture.Pixels);
        Assert.Equal(camera, avatar.PhotoCamera);
        Assert.Equal(["A warning."], avatar.Warnings);
        Assert.Equal(new float[rig.Vertices.Length], avatar.Looseness);
        Assert.Equal(0, avatar.SeenFrom);
        Assert.Null(avatar.Cutout);
    }
}
