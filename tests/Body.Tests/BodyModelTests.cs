using Reenact.Graphics;

namespace Reenact.Body.Tests;

public class BodyModelTests
{
    private static readonly BodyModel Model = BodyModel.Installed;

    [Fact]
    public void The_body_is_one_closed_surface_with_24_joints_and_at_least_ten_shape_coefficients()
    {
        Assert.Equal(24, Model.JointRegressor.Length);
        Assert.True(Model.ShapeBasis.Length >= 10);
        // Euler's formula for a sphere.
        Assert.Equal(2 * Model.Template.Length - 4, Model.Triangles.Length / 3);
        Assert.All(Model.Weights, skin => Assert.Equal(1, Vector4.Sum(skin.Weights), 1e-5f));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Any_shape_stands_on_the_floor_with_level_arms_and_its_joints_where_the_mesh_has_them(int seed)
    {
        var random = new Random(seed);
        var rig = Model.Rig([.. Model.ShapeBasis.Select(_ => 3 * random.NextSingle() - 1.5f)]);
        var rest = rig.Skeleton.Rest;

        var tPose = rig.Skin(Pose.TPose(rest[Joint.Pelvis]));

        Assert.InRange(tPose.Min(vertex => vertex.Y), -0.01f, 0.01f);
        Assert.InRange(tPose.Max(vertex => vertex.Y), 1.35f, 2.05f);
        Assert.Equal(rest[Joint.LeftShoulder].Y, rest[Joint.LeftWrist].Y, 0.06f);
        Assert.Equal(-rest[Joint.LeftWrist].X, rest[Joint.RightWrist].X, 0.01f);
        Assert.All(
            rig.Skeleton.ForwardKinematics(rig.BindPose).Zip(Model.Joints(rig.Vertices)),
            pair => Assert.True(Vector3.Distance(pair.First.Position, pair.Second) < 1e-4f));
    }

    [Fact]
    public void The_mannequin_has_no_eye_sockets_or_mouth_for_a_photo_to_fall_into()
    {
        var nose = Model.Template[Model[Marker.Nose]];
        var normals = Normals.Of(Model.Template, Model.Triangles);

        var face = Enumerable.Range(0, normals.Length)
            .Where(vertex => Vector3.Distance(Model.Template[vertex], nose) < 0.06f)
            .ToArray();

        Assert.True(face.Length > 50);
        Assert.All(face, vertex => Assert.True(normals[vertex].Z > -0.2f));
    }

    [Fact]
    public void An_avatar_is_read_back_whole_and_a_cut_off_one_is_refused()
    {
        var rig = Model.Rig([1]);
        var surface = new Surface(
            Model.Triangles,
            [.. Model.Triangles.Select(corner => new Vector2(corner, 1))],
            new(2, 1, [new(1, 2, 3, 4), new(5, 6, 7, 8)]))
        {
            PhotoTexture = new(2, 1, [new(9, 9, 9, 9), new(8, 8, 8, 8)]),
            TranslucentTriangles = 7,
        };
        var avatar = new Avatar(
            rig,
            surface,
            [1],
            Pose.TPose(Vector3.UnitY),
            Camera.LookingAt(Vector3.One, Vector3.Zero, 9, 8, 7),
            ["déjà vu"])
        {
            SeenFrom = 0.9f,
            Looseness = [.. rig.Vertices.Select(vertex => vertex.Y / 2)],
            ResidualOffsets = rig.Vertices,
            Cutout = new(new(10, 20), 0.5f, new(2, 1, (x, _) => (byte)(255 * x))),
        };
        using var stream = new MemoryStream();
        avatar.Write(new(stream));
        var bytes = stream.ToArray();

        var read = Avatar.Read(new(new MemoryStream(bytes)));

        Assert.Equal(rig.Skin(avatar.PhotoPose), read.Rig.Skin(read.PhotoPose));
        Assert.Equal(surface.TexCoords, read.Surface.TexCoords);
        Assert.Equal(surface.Texture.Pixels, read.Surface.Texture.Pixels);
        Assert.Equal(surface.PhotoTexture.Pixels, read.Surface.PhotoTexture!.Pixels);
        Assert.Equal(7, read.Surface.TranslucentTriangles);
        Assert.Equal(avatar.PhotoCamera, read.PhotoCamera);
        Assert.Equal(avatar.Warnings, read.Warnings);
        Assert.Equal(avatar.AsPhotographed(), read.AsPhotographed());
        Assert.Equal(avatar.SeenFrom, read.SeenFrom);
        Assert.Equal(avatar.Looseness, read.Looseness);
        Assert.Equal(0.5f, read.Cutout!.AlphaAt(new(12, 21)));
        Assert.Throws<InvalidDataException>(() => Avatar.Read(new(new MemoryStream(bytes[..(bytes.Length / 2)]))));
    }
}
