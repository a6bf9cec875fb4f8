using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Processing;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Perception.Tests;

public class PoseEstimatorTests
{
    private static readonly PoseEstimator Estimator = new();
    private static readonly Picture Sample = Read(Checkout.SamplePhoto);
    private static readonly Lazy<PersonDetection> Upright = new(() => Estimator.Find(Sample)!);

    [Fact]
    public void The_sample_human_is_found_upright_with_their_left_on_the_pictures_right()
    {
        var person = Upright.Value;
        Vector2 At(int index) => person.Landmarks[index].Position;

        Assert.True(Vector2.Distance(new(400, 180), At(Nose)) < 20);
        Assert.InRange(At(LeftAnkle).Y, 1030, 1110);
        Assert.True(At(LeftWrist).X > At(RightWrist).X + 250);
        Assert.True(person.MaskLogit(new(400, 400)) > 2 && person.MaskLogit(new(120, 200)) < -2);
    }

    [Fact]
    public void A_person_who_is_small_in_a_wide_scene_is_found_in_the_same_pose()
    {
        using var scene = new Picture(2400, 1400, [.. Enumerable.Repeat(Sample[5, 600], 2400 * 1400)]).AsImage();
        using var small = Sample.AsImage().Clone(context => context.Resize(200, 300));
        scene.Mutate(context => context.DrawImage(small, new Point(1800, 900), 1));

        var person = Estimator.Find(Picture.From(scene));

        Assert.InRange(MeanDistance(person!, at => new Vector2(1800, 900) + at / 4), 0, 5);
    }

    [Fact]
    public void A_person_lying_sideways_is_found_in_the_same_pose()
    {
        using var turned = Sample.AsImage().Clone(context => context.Rotate(RotateMode.Rotate90));

        Assert.InRange(MeanDistance(Estimator.Find(Picture.From(turned))!, at => new(Sample.Height - at.Y, at.X)), 0, 12);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(300, 400)]
    public void Noise_holds_nobody(int width, int height)
    {
        var random = new Random(1);
        var noise = Enumerable.Range(0, width * height)
            .Select(_ => Colours.Opaque(new Vector3(random.Next(256), random.Next(256), random.Next(256))));

        Assert.Null(Estimator.Find(new(width, height, [.. noise])));
    }

    [ReferenceDataFact]
    public void An_empty_room_holds_nobody() => Assert.Null(Estimator.Find(Reference("hard/no-person-empty-room.jpg")));

    [ReferenceDataFact]
    public void A_back_view_keeps_its_whole_skeleton_with_its_left_on_the_pictures_left()
    {
        var picture = Reference("photos/woman-floral-dress-back.jpg");

        var landmarks = Estimator.Find(picture)!.Landmarks;

        Assert.True(landmarks[LeftAnkle].Position.Y - landmarks[LeftShoulder].Position.Y > 0.55f * picture.Height);
        Assert.True(landmarks[LeftShoulder].Position.X < landmarks[RightShoulder].Position.X);
    }

    [Fact]
    public void A_file_that_is_not_a_model_is_refused() =>
        Assert.Throws<InvalidDataException>(() => new TfLiteModel(new byte[64]));

    private static float MeanDistance(PersonDetection person, Func<Vector2, Vector2> expected) =>
        person.Landmarks
            .Zip(Upright.Value.Landmarks, (found, upright) => Vector2.Distance(found.Position, expected(upright.Position)))
            .Average();

    private static Picture Reference(string name) => Read(Path.Combine(Checkout.ReferenceData, "people", name));

    private static Picture Read(string path) => PhotoReader.Read(File.ReadAllBytes(path), path, 2000).Picture;
}
