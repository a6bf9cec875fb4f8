using Reenact.Graphics;

namespace Reenact.Rendering.Tests;

public class PhotoLightTests
{
    [Theory]
    [InlineData(false, 255, 160)]
    [InlineData(true, 255, 80)]
    [InlineData(true, 1, 160)]
    public void In_their_own_photo_what_was_seen_gets_its_light_back(bool inPhoto, byte seen, int red)
    {
        var camera = new Camera(Vector3.Zero, Quaternion.Identity, 100, new(25), 50, 50);
        Vector2[] corners = [new(0.1f, 0.1f), new(0.1f, 0.9f), new(0.9f, 0.9f)];
        var surface = new Surface([0, 1, 2], corners, new(1, 1, [new(160, 160, 160, seen)]))
        {
            PhotoTexture = new(1, 1, [new(80, 90, 100, seen)]),
        };

        var drawn = new FrameRenderer(surface, null, inPhoto)
            .Person(new(Array.ConvertAll(corners, corner => camera.Unproject(50 * corner, 2)), camera));

        Assert.Equal(red, drawn[12, 35].R, 2f);
    }
}
