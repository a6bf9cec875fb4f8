using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Rendering.Tests;

public class PhotoLightTests
{
    private static readonly Camera View = Camera.LookingAt(new(0, 1.2f, 4), new(0, 1.2f, 0), 600, 100, 100);

    [Theory]
    [InlineData(false, 255, 160)]
    [InlineData(true, 255, 80)]
    [InlineData(true, 1, 160)]
    public void In_their_own_photo_what_was_seen_gets_its_light_back(bool inPhoto, byte seen, int red)
    {
        Vector2[] corners = [new(0.1f, 0.1f), new(0.1f, 0.9f), new(0.9f, 0.9f)];
        var body = Mannequin.In(default, View);
        var vertices = Array.ConvertAll(corners, corner => View.Unproject(100 * corner, 2));
        var avatar = new Avatar(
            body.Rig with { Vertices = vertices, Weights = body.Rig.Weights[..3] },
            new([0, 1, 2], corners, new(1, 1, [new(160, 160, 160, seen)])) { PhotoTexture = new(1, 1, [new(80, 90, 100, seen)]) },
            [], body.PhotoPose, View, []);

        var drawn = new FrameRenderer(avatar, null, inPhoto).Person(new(vertices, View));

        Assert.Equal(red, drawn[24, 70].R, 2f);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(1)]
    public void The_key_light_stands_on_the_side_that_the_photo_shows_brighter(int side)
    {
        var body = Mannequin.In(new(150, 150, 150, 255), View);
        var (triangles, normals) = (body.Surface.Triangles, Normals.Of(body.Rig.Vertices, body.Surface.Triangles));
        var surface = new Surface(
            triangles, Array.ConvertAll(triangles, vertex => new Vector2(0.5f + 0.49f * side * normals[vertex].X, 0)),
            new(16, 1, [.. Enumerable.Repeat(body.Surface.Texture.Pixels[0], 16)]))
        {
            PhotoTexture = new(16, 1, [.. Enumerable.Range(0, 16).Select(x => Colours.Opaque(new(90 + 8 * x)))]),
        };

        Assert.InRange(side * new PhotoLight(body with { Surface = surface }).Key.Direction.X, 0.4f, 0.9f);
    }

    [Fact]
    public void The_colour_cast_comes_back_only_in_their_own_photo()
    {
        var body = Mannequin.In(new(100, 100, 100, 1), View);
        body = body with { Surface = body.Surface with { ColourCast = new(1.1f, 1, 0.8f) } };
        float Warmth(bool inPhoto) =>
            new FrameRenderer(body, null, inPhoto).Person(new(body.Rig.Vertices, View))[50, 50] is var pixel
                ? (float)pixel.R / pixel.B : 0;

        Assert.Equal(1, Warmth(inPhoto: false));
        Assert.Equal(1.1f / 0.8f, Warmth(inPhoto: true), 0.03f);
    }
}
