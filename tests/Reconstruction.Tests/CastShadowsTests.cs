using Reenact.Graphics;

namespace Reenact.Reconstruction.Tests;

public class CastShadowsTests
{
    [Theory]
    [InlineData(0.7f, 0.7f, 0.7f, true)]
    [InlineData(0.9f, 0.5f, 0.25f, false)]
    [InlineData(0.1f, 0.1f, 0.1f, false)]
    public void What_lies_beside_a_person_on_a_plain_wall_is_their_shadow_only_if_it_has_the_walls_hue(
        float red, float green, float blue, bool isShadow)
    {
        var (person, beside) = (new Grid<bool>(300, 400), new Grid<bool>(300, 400));
        person.Stroke(new(140, 80), new(140, 330), 25, true);
        beside.Stroke(new(180, 100), new(180, 320), 25, true);
        // The wall darkens towards its corners.
        var scene = new Picture(300, 400, new Grid<Vector3>(300, 400, (x, y) =>
            new Vector3(220 - Vector2.DistanceSquared(new(x, y), new(150, 200)) / 900)
            * (beside[x, y] ? new(red, green, blue) : Vector3.One)).Map(Colours.Opaque).Cells);

        var found = new CastShadows(scene, person, pixelsPerMetre: 170).OnWall();

        Assert.Equal((isShadow, false, false), (found[190, 200], found[100, 200], found[5, 5]));
    }
}
