using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Lab;
using Reenact.Perception;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;

namespace Reenact.Reconstruction.Tests;

/// <summary>What ordinary photos have and a studio's do not: bags, tints and other people.</summary>
public class OrdinaryPhotoTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1.12f, 0.95f, 0.7f)]
    [InlineData(0.6f, 0.85f, 1.2f)]
    public void A_grey_or_tinted_photo_faces_the_camera(float red, float green, float blue) =>
        Assert.Equal(Facing.Front, Read(new(Tinted(Checkout.SamplePhoto, new(red, green, blue)))).Facing);

    [ReferenceDataFact]
    public void Every_reference_photo_faces_the_same_way_in_black_and_white() => Assert.All(
        Directory.GetFiles(Path.Combine(Avatars.People, "photos"))
            .Where(path => !path.Contains("side", StringComparison.Ordinal)),
        path => Assert.Equal(Avatars.Of(path).Fit.Parsed.Facing, Read(new(Tinted(path, Vector3.One))).Facing));

    [Fact]
    public void What_the_user_says_of_the_facing_wins()
    {
        var input = new PhotoInput(LandmarkEvaluation.Read(Checkout.SamplePhoto)) { Facing = Facing.Back };

        Assert.InRange(Avatars.Builder.Reconstruct(input, default).Fit.Body.Forward.Z, -1, -0.8f);
    }

    [Fact]
    public void A_bag_before_a_hip_shapes_nothing_colours_nothing_and_is_inpainted_out_of_the_scene()
    {
        var (fit, avatar) = Avatars.Builder.Reconstruct(WithBag(new(430, 560, 150, 130)), default);

        static float Hips(Avatar of) => of.Rig.Vertices.Where(point => point.Y is > 0.55f and < 0.75f).Max(point => point.X);
        Assert.Equal(0, fit.ColoursWhere((part, _) => part.IsBody() || part.IsArm())
            .Share(colour => colour.X > 2.2f * colour.Y));
        Assert.Equal(Garment.Trousers, fit.Garment);
        Assert.Equal(Hips(Avatars.Of(Checkout.SamplePhoto).Avatar), Hips(avatar), 0.02f);
        Assert.Equal(1, avatar.Cutout!.AlphaAt(new(530, 660)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_strap_is_followed_from_its_bag_and_none_is_invented(bool hasStrap)
    {
        var (crop, _, _, labels) = Read(new(LandmarkEvaluation.Read(Checkout.SamplePhoto)));
        var (shoulder, hip) = (crop[LandmarkIndex.RightShoulder] + new Vector2(30, -22), crop[LandmarkIndex.LeftHip]);
        if (hasStrap)
            crop.Colours.Stroke(shoulder, hip, 5, new(150, 110, 60));
        labels.Map.Stroke(hip, hip + new Vector2(0, 40), 35, Label.Carried);

        Straps.Find(crop, labels);

        Assert.Equal(hasStrap, labels.At(Vector2.Lerp(shoulder, hip, 0.3f)) == Label.Carried);
        Assert.Equal(hasStrap, labels.Where(label => label == Label.Carried).Any(pixel => pixel.Y < hip.Y - 60));
    }

    [Fact]
    public void Much_that_is_hidden_and_labels_that_disagree_with_the_fit_each_give_a_warning()
    {
        var sample = Avatars.Of(Checkout.SamplePhoto).Fit;
        var (matte, labels) = (sample.Matte, sample.Parsed.Labels);
        var thighs =
            new Grid<bool>(matte.Distance.Width, matte.Distance.Height, (_, y) => y * 10 / matte.Distance.Height is 5 or 6);
        var shoes = new Grid<Label>(thighs.Width, thighs.Height, (x, y) => y < thighs.Height / 2 ? Label.Shoe : labels.Map[x, y]);
        string Warning(ParsedPhoto parsed) => Assert.Single(Suitability.Review(sample with { Parsed = parsed }));

        Assert.Contains(
            "hides much", Warning(sample.Parsed with { Matte = matte with { Hidden = thighs } }), StringComparison.Ordinal);
        Assert.Contains(
            "does not match", Warning(sample.Parsed with { Labels = labels with { Map = shoes } }), StringComparison.Ordinal);
    }

    [Fact]
    public void Of_several_views_the_one_that_faces_the_camera_is_used_though_the_back_is_larger()
    {
        var (fit, avatar) = Avatars.Of(Checkout.SamplePhoto);
        var behind = Camera.LookingAt(new(0, 1.1f, -4), new(0, 0.9f, 0), 2550, 600, 1200);
        using var back = Avatars.Renderer(avatar.Surface)(new(avatar.AsPhotographed(), behind)).AsImage();
        using var front = fit.Crop.Photo.Picture.AsImage().Clone(copy => copy.Resize(680, 1020));
        using var both = new Image<Rgba32>(1280, 1200, front[5, 500]);
        both.Mutate(canvas => canvas.DrawImage(back, 1).DrawImage(front, new Point(600, 150), 1));

        var parsed = Read(new(new("views.png", Picture.From(both), both.Width, both.Height)));

        Assert.Equal(Facing.Front, parsed.Facing);
        Assert.InRange(parsed.Crop.ToPhoto(parsed.Crop[0]).X, 600, 1280);
    }

    [ReferenceDataFact]
    public void A_neighbours_face_is_no_part_of_the_chosen_person()
    {
        var group = LandmarkEvaluation.Read(Path.Combine(Avatars.People, "hard", "group-of-four-women.jpg"));
        var noses = new PoseEstimator().FindAll(group.Picture, default)
            .ConvertAll(person => person.Landmarks[0].Position);

        var second = Read(new(group) { Person = 2 });

        Assert.Equal([false, true, false, false], noses.Select(nose => second.Matte.Contains(second.Crop.FromPhoto(nose))));
    }

    private static ParsedPhoto Read(PhotoInput input) => Avatars.Builder.Parse(input, [], default).Parsed;

    private static Photo Tinted(string path, Vector3 tint)
    {
        var photo = LandmarkEvaluation.Read(path);
        foreach (ref var pixel in photo.Picture.Pixels.AsSpan())
            pixel = Colours.Pack(new(Colours.Luma(pixel.Rgb()) * tint, pixel.A));
        return photo;
    }

    /// <summary>The sample with a red bag that has a flap, on a strap from the far shoulder.</summary>
    private static Photo WithBag(Rectangle bag)
    {
        var photo = LandmarkEvaluation.Read(Checkout.SamplePhoto);
        var shade = new Grid<float>(photo.Picture.Width, photo.Picture.Height, (x, y) =>
            !bag.Contains(x, y) ? 0
            : Math.Abs(y - bag.Top - bag.Height / 3) < 3 ? 0.5f
            : 1.1f - 0.3f * (y - bag.Top) / bag.Height);
        shade.Stroke(new(340, 275), new(bag.Left + bag.Width / 2, bag.Top), 5, 0.8f);
        foreach (var (cell, light) in shade.Cells.Index().Where(cell => cell.Item > 0))
            photo.Picture.Pixels[cell] = Colours.Opaque(new Vector3(170, 35, 30) * light);
        return photo;
    }
}
