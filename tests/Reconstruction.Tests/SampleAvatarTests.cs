using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Perception;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Processing;

namespace Reenact.Reconstruction.Tests;

/// <summary>The sample figure wears a blue shirt and jeans, has dark hair, and stands before a pale beige wall.</summary>
public class SampleAvatarTests
{
    private static Likeness Sample => Avatars.Of(Checkout.SamplePhoto).Likeness;

    private static Avatar Avatar => Avatars.Of(Checkout.SamplePhoto).Avatar;

    [Fact]
    public void The_avatar_stands_on_the_floor_and_its_camera_sees_it_where_the_photo_does()
    {
        var wrist = Avatar.PhotoCamera.Project(Avatar.Rig.Skeleton.Place(Avatar.PhotoPose)[Joint.LeftWrist].Position).AsVector2();

        Assert.Equal(0, Avatar.Rig.Skin(Avatar.PhotoPose).Min(vertex => vertex.Y), 0.001f);
        Assert.InRange(Vector2.Distance(wrist, Sample.Subject.ToFullPhoto(Sample.Subject[LandmarkIndex.LeftWrist])), 0, 15);
        Assert.Empty(Avatar.Warnings);
        Assert.Null(Sample.Figure.Hem);
    }

    [Fact]
    public void The_clothed_surface_fills_the_matte()
    {
        var camera = Sample.Camera;
        var drawn = VisibilityMap.Draw(
            camera.Project(Avatar.Rig.Skin(Sample.Body.Pose)),
            Avatar.Surface.Triangles,
            camera.Width,
            camera.Height);

        var pixels = drawn
            .Triangle.Cells.Zip(Sample.Matte.Depth.Cells, (triangle, depth) => (Mesh: triangle >= 0, Matte: depth > 0))
            .ToArray();

        Assert.InRange(
            pixels.Count(pixel => pixel.Mesh && pixel.Matte) / (float)pixels.Count(pixel => pixel.Mesh || pixel.Matte),
            0.93f,
            1);
    }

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
        var head = Sample.Figure.Head.Centre;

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

        var likeness = Avatars.Builder.Reconstruct(photo, CancellationToken.None).Likeness;

        Assert.InRange(likeness.Figure.Hem ?? 0, 0.4f, 0.55f);
        Assert.InRange(
            likeness.ColoursWhere((part, place) => part == BodyPart.Skirt && place.Y < 0.8f)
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
    public void Half_a_body_or_a_tiny_one_is_refused_with_the_reason()
    {
        string Refusal(Action<IImageProcessingContext> edit) =>
            Assert.Throws<BadInputException>(() => Avatars.Builder.Build(Edited(edit), CancellationToken.None)).Message;

        Assert.Contains("whole body", Refusal(context => context.Crop(800, 640)), StringComparison.Ordinal);
        Assert.Contains("pixels tall", Refusal(context => context.Resize(60, 90)), StringComparison.Ordinal);
    }

    private static Photo Edited(Action<IImageProcessingContext> edit)
    {
        using var image = LandmarkEvaluation.Read(Checkout.SamplePhoto).Picture.AsImage().Clone(edit);
        return new("edited.jpg", Picture.From(image), image.Width, image.Height);
    }
}
