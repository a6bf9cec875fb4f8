using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction.Tests;

public class UprightPhotoTests
{
    private static readonly PoseEstimator Estimator = new();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_photo_that_lost_its_rotation_tag_is_turned_back_and_its_mask_with_it(int turns)
    {
        var clean = Read(Checkout.SamplePhoto);

        var upright = UprightPhoto.Find(Estimator, clean.Turned(turns), default);

        Assert.Equal(clean.Picture.Pixels, upright.Photo.Picture.Pixels);
        Assert.Equal((clean.FullWidth, turns > 0), (upright.Photo.FullWidth, upright.Warning is not null));
        Assert.Equal(clean.Picture.Pixels, upright.Matching(clean.Turned(turns)).Picture.Pixels);
    }

    [ReferenceDataFact]
    public void Someone_who_really_lies_on_the_floor_is_left_there()
    {
        var upright = UprightPhoto.Find(
            Estimator, Read(Path.Combine(Avatars.People, "hard", "lying-face-down-gym.jpg")), default);

        Assert.NotNull(upright.Person);
        Assert.Equal(0, upright.QuarterTurns);
    }

    private static Photo Read(string path) => PhotoReader.Read(File.ReadAllBytes(path), "a.jpg", 480);
}
