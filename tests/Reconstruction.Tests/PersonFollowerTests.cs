using Reenact.Graphics;

namespace Reenact.Reconstruction.Tests;

public class PersonFollowerTests
{
    [Fact]
    public void Someone_half_out_of_the_frame_counts_as_lost_until_they_are_back()
    {
        var photo = PhotoReader.Read(File.ReadAllBytes(Checkout.SamplePhoto), "", 450).Picture;
        Picture Moved(float share) => new(photo.Width, photo.Height, new Grid<SixLabors.ImageSharp.PixelFormats.Rgba32>(
            photo.Width, photo.Height, (x, y) => photo[Math.Min(x + (int)(share * photo.Width), photo.Width - 1), y]).Cells);
        float[] shares = [0, 0.1f, 0.2f, 0.42f, 0.42f, 0.2f, 0.1f];

        var seen = new PersonFollower(new(), framesPerSecond: 10, default).Follow(shares.Select(Moved));

        Assert.Equal([0, 1, 2, 5, 6], seen.Select(observation => observation.Index));
    }
}
