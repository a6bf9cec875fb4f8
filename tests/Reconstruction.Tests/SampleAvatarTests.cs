using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Lab;
using Reenact.Perception;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Processing;

namespace Reenact.Reconstruction.Tests;

/// <summary>The synthetic human wears a blue shirt and jeans, has dark hair, and stands before a pale beige wall.</summary>
public class SampleAvatarTests
{
    private static AvatarFit Sample => Avatars.Of(Checkout.SamplePhoto).Fit;

    private static Avatar Avatar => Avatars.Of(Checkout.SamplePhoto).Avatar;

    [Fact]
    public void The_avatar_stands_on_the_floor_and_its_camera_sees_it_where_the_photo_does()
    {
        var joints = Avatar.Rig.Skeleton.ForwardKinematics(Avatar.PhotoPose);
        var wrist = Avatar.PhotoCamera.Project(joints[Joint.LeftWrist].Position).AsVector2();

        Assert.Equal(0, Avatar.Rig.Skin(Avatar.PhotoPose).Min(vertex => vertex.Y), 0.001f);
        Assert.InRange(Vector2.Distance(wrist, Sample.Crop.ToFullPhoto(Sample.Crop[LandmarkIndex.LeftWrist])), 0, 15);
        Assert.Empty(Avatar.Warnings);
        Assert.Null(Sample.Mesh.Hem);
    }

    [Fact]
    public void The_clothed_mesh_fills_the_matte()
    {
        var score = PhotoScore.Of(Sample, Avatar, null, Avatars.Renderer(Avatar.Surface));

        Assert.InRange(score.MatteIou, 0.97f, 1);
        Assert.InRange(score.SettledIou, 0.95f, 1);
        Assert.InRange(score.Psnr, 30, 60);
    }

    [Fact]
    public void The_orbit_metrics_notice_a_second_face_and_a_wall_on_the_sides()
    {
        var (render, wall) = (Avatars.Renderer(Avatar.Surface), Sample.Crop.Colours[4, Sample.Crop.Height / 2]);
        // What projecting the photo right through the head would give: from behind, the face in a mirror.
        Picture ThroughTheHead(PosedFrame frame)
        {
            var (camera, turn) = (frame.Camera, Rotations.AboutY(MathF.PI));
            if (camera.Position.Z > -1)
                return render(frame);
            var front = render(frame with
            {
                Camera = camera with { Position = Vector3.Transform(camera.Position, turn), Rotation = turn * camera.Rotation },
            });
            return front with { Pixels = [.. front.Pixels.Chunk(front.Width).SelectMany(row => row.Reverse())] };
        }

        var honest = OrbitScore.Of(Sample, render);
        var twoFaced = OrbitScore.Of(Sample, ThroughTheHead);
        var smeared = OrbitScore.Of(Sample, frame => new(9, 9, [.. Enumerable.Repeat(Colours.Opaque(wall), 81)]));

        Assert.True(honest is { FaceBehind: < 0.3f, SceneOnSides: < 0.002f }, honest.ToString());
        Assert.InRange(twoFaced.FaceBehind, 0.7f, 1);
        Assert.Equal(1, smeared.SceneOnSides);
    }

    [Fact]
    public void Hair_skin_and_garments_are_labelled()
    {
        var (crop, labels) = (Sample.Crop, Sample.Parsed.Labels);
        Label Between(int from, int to) => labels.At((crop[from] + crop[to]) / 2);

        Assert.Equal(Label.Hair, labels.At(crop[LandmarkIndex.Nose] - new Vector2(0, 75)));
        Assert.Equal(Label.Skin, Between(LandmarkIndex.LeftEye, LandmarkIndex.RightMouth));
        Assert.True(Between(LandmarkIndex.LeftShoulder, LandmarkIndex.RightHip) is Label.Top or Label.Outer);
        Assert.True(Between(LandmarkIndex.LeftElbow, LandmarkIndex.LeftWrist) is Label.Top or Label.Outer);
        Assert.Equal(Label.Skin, labels.At(crop[LandmarkIndex.LeftIndex]));
        Assert.Equal(Label.Trousers, Between(LandmarkIndex.LeftHip, LandmarkIndex.LeftKnee));
        Assert.Equal(Label.Shoe, Between(LandmarkIndex.LeftAnkle, LandmarkIndex.LeftToe));
    }

    [Fact]
    public void What_the_user_says_of_the_garment_the_hair_and_the_mask_wins()
    {
        var photo = Edited(_ => { });
        // Black on white, at half the size, and without the shoes.
        var mask = new Grid<SixLabors.ImageSharp.PixelFormats.Rgba32>(400, 600, (x, y) =>
            Colours.Opaque(new(y < 520 && Avatar.Cutout!.AlphaAt(new(2 * x + 1, 2 * y + 1)) > 0.5f ? 0 : 255)));
        var input = new PhotoInput(photo)
        {
            Garment = Garment.Coat,
            Hair = HairLength.Long,
            Mask = new("mask.png", new(400, 600, mask.Cells), 400, 600),
        };

        var (fit, avatar) = Avatars.Builder.Reconstruct(input, CancellationToken.None);

        Assert.Equal((Garment.Trousers, HairLength.Short), (Sample.Garment, Sample.Hair));
        Assert.InRange(fit.Mesh.Hem ?? 0, 0.35f, 0.65f);
        var hair = avatar.Rig.Vertices.Where((_, vertex) => fit.Mesh.Parts[vertex] == BodyPart.Hair).ToArray();
        Assert.InRange(hair.Min(point => point.Y), 1, avatar.Rig.Skeleton.Rest[Joint.Neck].Y - 0.05f);
        Assert.Equal(1, fit.ColoursWhere((part, _) => part == BodyPart.Hair).Share(colour => colour.X < 130));
        Assert.Equal(
            (1, 0),
            (avatar.Cutout!.AlphaAt(new(400, 500)), Enumerable.Range(0, 800).Max(x => avatar.Cutout.AlphaAt(new(x, 1080)))));
    }

    [Theory]
    [InlineData(300, 300, "the photo's shape")]
    [InlineData(400, 600, "does not outline")]
    public void A_mask_of_something_else_is_refused(int width, int height, string reason) =>
        Assert.Contains(reason, Assert.Throws<BadInputException>(() =>
            GivenMask.On(Sample.Crop, new("mask.png", new(width, height), width, height))).Message, StringComparison.Ordinal);

    [Fact]
    public void Asking_for_a_person_who_is_not_there_says_how_many_are() =>
        Assert.Contains(
            "only 1 person was found",
            Assert.Throws<BadInputException>(() =>
                Avatars.Builder.Build(new PhotoInput(Edited(_ => { })) { Person = 2 }, CancellationToken.None)).Message,
            StringComparison.Ordinal);

    [Fact]
    public void No_wall_or_hand_is_printed_on_the_clothes_from_any_side()
    {
        var shoulders = Avatar.Rig.Skeleton.Rest[Joint.LeftShoulder].Y;

        var clothes = Sample.ColoursWhere(
            (part, place) => (part == BodyPart.Torso || part.IsLeg()) && place.Y > 0.25f && place.Y < shoulders - 0.05f);

        Assert.Equal(0, clothes.Share(colour => colour.X > 150 && colour.X > colour.Z));
    }

    [Fact]
    public void The_back_of_the_head_is_hair_and_the_hands_are_skin()
    {
        var head = Sample.Mesh.Head.Centre;

        Assert.Equal(
            1,
            Sample.ColoursWhere((part, place) => part == BodyPart.Head && place.Z < head.Z - 0.04f && place.Y > head.Y)
                .Share(colour => colour.X < 110));
        Assert.InRange(
            Sample.ColoursWhere((part, _) => part.IsHand()).Share(colour => colour.X > 150 && colour.X > colour.Z + 25),
            0.95f,
            1);
    }

    [Fact]
    public void No_two_triangles_of_the_atlas_share_texels()
    {
        var (_, texCoords, texture) = Avatar.Surface;
        var flat = Array.ConvertAll(texCoords, texCoord => new Vector3(texCoord * new Vector2(texture.Width, texture.Height), 1));

        var covered = VisibilityMap.Draw(flat, [.. Enumerable.Range(0, flat.Length)], texture.Width, texture.Height)
            .Triangle.Cells.Count(id => id >= 0);

        Assert.InRange(
            covered / flat.Chunk(3).Sum(corner => Vector3.Cross(corner[1] - corner[0], corner[2] - corner[0]).Length() / 2),
            0.99f,
            1.01f);
    }

    [Fact]
    public void The_same_photo_gives_the_same_avatar()
    {
        var again = Avatars.Builder.Build(LandmarkEvaluation.Read(Checkout.SamplePhoto), CancellationToken.None);

        Assert.Equal(Avatar.Rig.Vertices, again.Rig.Vertices);
        Assert.True(Avatar.Surface.Texture.Pixels.AsSpan().SequenceEqual(again.Surface.Texture.Pixels));
    }

    [Fact]
    public void Cloth_that_joins_the_legs_down_to_the_knees_becomes_a_skirt_that_is_red_all_round()
    {
        var photo = Edited(_ => { });
        for (var y = 560; y < 850; y++)
            photo.Picture.Row(y)[(300 - (y - 560) / 7)..(500 + (y - 560) / 7)].Fill(new(170, 30, 40, 255));

        var fit = Avatars.Builder.Reconstruct(photo, CancellationToken.None).Fit;

        Assert.InRange(fit.Mesh.Hem ?? 0, 0.4f, 0.55f);
        Assert.InRange(
            fit.ColoursWhere((part, place) => part == BodyPart.Skirt && place.Y < 0.8f)
                .Share(colour => colour.X > 3 * colour.Y),
            0.95f,
            1);
    }

    [Fact]
    public void A_photo_cut_off_at_the_shins_works_with_a_warning()
    {
        var avatar = Avatars.Builder.Build(Edited(context => context.Crop(800, 940)), CancellationToken.None);

        Assert.Contains("feet are outside", Assert.Single(avatar.Warnings), StringComparison.Ordinal);
        Assert.InRange(avatar.Rig.Vertices.Max(vertex => vertex.Y), 1.5f, 2);
    }

    [Fact]
    public void Half_a_body_stands_on_straight_legs_and_knows_where_the_photo_ended()
    {
        var avatar = Avatars.Builder.Build(Edited(context => context.Crop(800, 680)), CancellationToken.None);

        Assert.Contains("upper body", Assert.Single(avatar.Warnings), StringComparison.Ordinal);
        Assert.InRange(avatar.SeenFrom, 0.65f, 1);
        Assert.InRange(avatar.PhotoPose.Root.Y / avatar.Rig.BindPose.Root.Y, 0.93f, 1.05f);
    }

    [Fact]
    public void A_head_alone_or_a_tiny_person_is_refused_with_the_reason()
    {
        string Refusal(Action<IImageProcessingContext> edit) =>
            Assert.Throws<BadInputException>(() => Avatars.Builder.Build(Edited(edit), CancellationToken.None)).Message;

        Assert.Contains("whole body", Refusal(context => context.Crop(new(250, 60, 300, 290))), StringComparison.Ordinal);
        Assert.Contains("pixels tall", Refusal(context => context.Resize(60, 90)), StringComparison.Ordinal);
    }

    private static Photo Edited(Action<IImageProcessingContext> edit)
    {
        using var image = LandmarkEvaluation.Read(Checkout.SamplePhoto).Picture.AsImage().Clone(edit);
        return new("edited.jpg", Picture.From(image), image.Width, image.Height);
    }
}
