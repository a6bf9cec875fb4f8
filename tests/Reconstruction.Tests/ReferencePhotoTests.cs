using Reenact.Contracts;
using Reenact.Lab;

namespace Reenact.Reconstruction.Tests;

public class ReferencePhotoTests
{
    private static IEnumerable<string> Photos => Directory.GetFiles(Path.Combine(Avatars.People, "photos"));

    [ReferenceDataFact]
    public void Landmarks_and_fitted_joints_lie_close_to_the_reference_runtimes()
    {
        var scores = (from photo in Photos
                      let reference = Path.Combine(Avatars.People, "landmarks", Path.GetFileNameWithoutExtension(photo) + ".json")
                      where File.Exists(reference)
                      select LandmarkEvaluation.Score(Avatars.Of(photo), reference)).ToArray();

        Assert.InRange(scores.Average(score => score.Landmarks), 0, 0.015f);
        Assert.InRange(scores.Average(score => score.LimbJoints), 0, 0.025f);
    }

    [ReferenceDataFact]
    public void Skirts_dresses_and_coats_get_a_surface_of_their_own_and_trousers_do_not() =>
        Assert.Equal(
            Photos.Where(photo => GarmentIn(photo) != Garment.Trousers),
            Photos.Where(photo => Avatars.Of(photo).Fit.Mesh.Wrap is { IsJacket: false }));

    [ReferenceDataFact]
    public void The_garment_and_the_hair_are_each_right_on_nine_photos_in_ten()
    {
        // Model-labelled: hair that the photo shows hanging to the shoulders or below.
        string[] longHair =
        [
            "red-dress-hands-on-hips", "floral-dress-back", "green-print-dress", "long-navy-skirt", "red-dress-jumping",
            "striped-top-long-hair", "trench-coat-arms-crossed",
        ];
        double Right(Func<string, AvatarFit, bool> agrees) =>
            Photos.Average(photo => agrees(photo, Avatars.Of(photo).Fit) ? 1 : 0);

        Assert.InRange(Right((photo, fit) => fit.Garment == GarmentIn(photo)), 0.9, 1);
        Assert.InRange(Right((photo, fit) => fit.Hair == HairLength.Long == longHair.Any(photo.Contains)), 0.9, 1);
    }

    [ReferenceDataFact]
    public void Avatars_match_their_photos_and_show_neither_a_second_face_nor_the_scene_from_other_sides()
    {
        var scores = Photos.AsParallel().Select(Avatars.Of).Select(built => Avatars.Renderer(built.Avatar.Surface) is var render
            ? (Photo: PhotoScore.Of(built.Fit, built.Avatar, null, render), Orbit: OrbitScore.Of(built.Fit, render))
            : default).ToArray();

        Assert.InRange(scores.Average(score => score.Photo.MatteIou), 0.93f, 1);
        Assert.InRange(scores.Min(score => score.Photo.MatteIou), 0.88f, 1);
        Assert.InRange(scores.Average(score => score.Photo.Psnr), 26, 60);
        Assert.InRange(scores.Average(score => score.Photo.LastingPsnr), 21, 60);
        Assert.InRange(scores.Max(score => score.Orbit.FaceBehind), -1, 0.5f);
        Assert.InRange(scores.Max(score => score.Orbit.SceneOnSides), 0, 0.03f);
    }

    [ReferenceDataFact]
    public void A_glove_on_a_knee_is_not_printed_on_the_pale_trousers()
    {
        var thighs = Avatars
            .OfReference("cutout-older-man-side-lunge")
            .ColoursWhere((part, position) => part.IsLeg() && position.Y is > 0.4f and < 0.7f);

        Assert.InRange(thighs.Share(colour => colour.Y < 70), 0, 0.01f);
    }

    [ReferenceDataFact]
    public void A_print_goes_on_under_crossed_arms()
    {
        var fit = Avatars.OfReference("person-patterned-shirt-office");
        var ribs = fit.Mesh.Bare.Skeleton.Rest[Body.Joint.Spine2].Y;

        var band = fit.ColoursWhere((part, position) => part == BodyPart.Torso && MathF.Abs(position.Y - ribs) < 0.05f);

        Assert.InRange(band.Share(colour => colour.X > 80), 0.06f, 0.5f);
    }

    [ReferenceDataFact]
    public void A_photo_from_behind_textures_the_far_side_and_one_from_the_front_is_refused_there()
    {
        var (front, back) = (Read("photos/woman-floral-dress-front.jpg"), Read("photos/woman-floral-dress-back.jpg"));
        // The alpha of a texel says how surely it was seen.
        static double Seen(Body.Avatar avatar) => avatar.Surface.Triangles.Index()
            .Where(corner => avatar.Rig.Vertices[corner.Item] is { Z: < -0.05f, Y: > 0.8f and < 1.3f })
            .Select(corner =>
                avatar.Surface.TexCoords[corner.Index] * new Vector2(avatar.Surface.Texture.Width, avatar.Surface.Texture.Height))
            .Average(texel => avatar.Surface.Texture[(int)texel.X, (int)texel.Y].A / 255.0);

        Assert.InRange(Seen(Avatars.Of(Path.Combine(Avatars.People, "photos/woman-floral-dress-front.jpg")).Avatar), 0, 0.05);
        Assert.InRange(Seen(Avatars.Builder.Build(new PhotoInput(front) { Back = back }, CancellationToken.None)), 0.6, 1);
        Assert.Contains(
            "from the front",
            Assert.Throws<BadInputException>(() =>
                Avatars.Builder.Build(new PhotoInput(back) { Back = front }, CancellationToken.None)).Message,
            StringComparison.Ordinal);
    }

    [ReferenceDataFact]
    public void People_are_counted_from_the_left()
    {
        var group = Read("hard/group-of-four-women.jpg");

        var noses = new Perception.PoseEstimator().FindAll(group.Picture, CancellationToken.None)
            .ConvertAll(person => person.Landmarks[0].Position.X);
        var (fourth, avatar) = Avatars.Builder.Reconstruct(new PhotoInput(group) { Person = 4 }, CancellationToken.None);

        // Model-labelled: where the four noses are.
        Assert.Equal([205f, 284, 370, 553], noses, (expected, found) => MathF.Abs(expected - found) < 30);
        Assert.Equal(noses[3], fourth.Crop.ToPhoto(fourth.Crop[0]).X, 1f);
        Assert.DoesNotContain(avatar.Warnings, warning => warning.Contains("several", StringComparison.Ordinal));
    }

    [ReferenceDataFact]
    public void A_side_view_says_that_much_was_guessed() =>
        Assert.Contains(
            Avatars.Of(Path.Combine(Avatars.People, "photos", "man-trench-coat-kick-side.jpg")).Avatar.Warnings,
            warning => warning.Contains("from the side", StringComparison.Ordinal));

    [ReferenceDataFact]
    public async Task The_gap_that_opens_in_a_stride_is_not_a_hem()
    {
        using var folder = new TestFolder();
        var video = Path.Combine(Avatars.People, "videos", "man-treadmill-walking.mp4");
        using var ffmpeg = System.Diagnostics.Process.Start(
            "ffmpeg", ["-v", "error", "-ss", "2.2", "-i", video, "-frames:v", "1", folder.PathOf("stride.png")]);
        await ffmpeg.WaitForExitAsync();

        Assert.Null(Avatars.Of(folder.PathOf("stride.png")).Fit.Mesh.Hem);
    }

    [ReferenceDataFact]
    public void The_scene_between_an_arm_and_the_waist_is_not_printed_on_the_dress()
    {
        var dress = Avatars.OfReference("woman-green-print-dress")
            .ColoursWhere((part, _) => part is BodyPart.Torso or BodyPart.Skirt);

        Assert.InRange(dress.Share(colour => Vector3.Distance(colour, new(200, 85, 150)) < 35), 0, 0.002f);
    }

    [ReferenceDataFact]
    public void A_basket_beside_a_skirt_is_not_printed_on_it()
    {
        var skirt = Avatars.OfReference("woman-blue-skirt-basket").ColoursWhere((part, _) => part == BodyPart.Skirt);

        Assert.InRange(skirt.Share(colour => colour.X > colour.Z), 0, 0.002f);
    }

    [ReferenceDataFact]
    public void A_seated_persons_hidden_seat_wears_their_pale_trousers()
    {
        var fit = Avatars.OfReference("man-hoodie-sitting-stool");

        var seat = fit.ColoursWhere(
            (part, position) => part == BodyPart.Torso && position.Y < fit.Mesh.Bare.BindPose.Root.Y);

        Assert.InRange(seat.Share(colour => colour.Z > 120), 0.95f, 1);
    }

    [ReferenceDataFact]
    public void Only_the_back_view_has_its_face_drawn() =>
        Assert.Equal(
            ["woman-floral-dress-back.jpg"],
            Photos.Where(photo => !Avatars.Of(photo).Fit.FaceSeen).Select(Path.GetFileName));

    [ReferenceDataFact]
    public void A_group_gives_one_person_and_says_so() =>
        Assert.Contains(Hard("group-of-four-women.jpg").Warnings, warning =>
            warning.Contains("several people", StringComparison.Ordinal));

    [ReferenceDataTheory]
    [InlineData("head-and-shoulders-terrace.jpg", ErrorCodes.PersonUnusable)]
    [InlineData("tiny-woman-exercising.jpg", ErrorCodes.PersonUnusable)]
    [InlineData("no-person-empty-room.jpg", ErrorCodes.NoPerson)]
    public void A_photo_without_enough_of_a_person_is_refused(string name, string code) =>
        Assert.Equal(code, Assert.Throws<BadInputException>(() => Hard(name)).Code);

    private static Garment GarmentIn(string photo) => Path.GetFileName(photo) switch
    {
        var name when name.Contains("coat", StringComparison.Ordinal) => Garment.Coat,
        var name when name.Contains("skirt", StringComparison.Ordinal) || name.Contains("dress", StringComparison.Ordinal) =>
            Garment.Skirt,
        _ => Garment.Trousers,
    };

    private static Graphics.Photo Read(string name) => LandmarkEvaluation.Read(Path.Combine(Avatars.People, name));

    private static Body.Avatar Hard(string name) => Avatars.Of(Path.Combine(Avatars.People, "hard", name)).Avatar;
}
