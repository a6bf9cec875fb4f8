using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Reconstruction.Tests;

public class PatchInpaintingTests
{
    private const int Side = 160;

    private static readonly Grid<bool> Hole = new(Side, Side, (x, y) => x is >= 60 and < 100 && y is >= 30 and < 140);

    [Fact]
    public void A_wall_a_thin_rail_and_a_floor_go_on_through_the_hole()
    {
        var scene = Scene((x, y) => y is >= 90 and < 96 ? new(20) : y < 90 ? new(150 + x / 4f, 140, 120) : new(60, 120, 60));

        var inpainted = Inpaint(scene);

        Assert.InRange(InHole((x, y) => Vector3.Distance(inpainted[x, y].Rgb(), scene[x, y].Rgb())).Average(), 0, 4);
        Assert.All(Enumerable.Range(60, 40), x => Assert.InRange(inpainted[x, 93].G, 0, 45));
    }

    [Fact]
    public void Grain_is_inpainted_with_grain_and_not_with_a_blur()
    {
        var random = new Random(3);
        var grain = Enumerable.Range(0, Side * Side).Select(_ => random.Next(80, 180)).ToArray();
        var scene = Scene((x, y) => new(grain[y / 2 * Side + x / 2]));

        var inpainted = Inpaint(scene);

        float Roughness(Picture picture) => InHole((x, y) => Math.Abs(picture[x, y].G - picture[x + 2, y].G)).Average();
        Assert.InRange(Roughness(inpainted) / Roughness(scene), 0.6f, 1.2f);
        Assert.Equal(inpainted.Pixels, Inpaint(scene).Pixels);
        Assert.Equal(
            scene.Pixels.Where((_, cell) => !Hole.Cells[cell]), inpainted.Pixels.Where((_, cell) => !Hole.Cells[cell]));
    }

    [Fact]
    public void A_busy_horizon_goes_on_between_a_plain_sky_and_a_plain_road()
    {
        var scene = Scene((x, y) =>
            y < 70 ? new(230) : y >= 100 ? new(130) : new(130 + 110 * ValueNoise.At(new(x / 5f, y / 5f, 0)).X));

        var inpainted = Inpaint(scene);

        float Busy(Picture picture) => (from y in Enumerable.Range(75, 20)
                                        from x in Enumerable.Range(70, 20)
                                        select (float)Math.Abs(picture[x, y].G - picture[x + 3, y].G)).Average();
        Assert.InRange(Busy(inpainted) / Busy(scene), 0.6f, 1.5f);
    }

    [Fact]
    public void Behind_a_cut_out_there_is_nothing() =>
        Assert.All(Inpaint(new(Side, Side)).Pixels, pixel => Assert.Equal(0, pixel.A));

    [Fact]
    public void A_hole_that_leaves_no_whole_patch_takes_the_colour_of_its_rim()
    {
        var hole = new Grid<bool>(Side, Side, (x, _) => x is >= 3 and < Side - 3);

        var inpainted = PatchInpainting.Inpaint(Scene((x, y) => hole[x, y] ? new(255, 0, 0) : new(10, 20, 30)), hole, default);

        Assert.Equal(new Rgba32(10, 20, 30), inpainted[Side / 2, Side / 2]);
    }

    private static Picture Scene(Func<int, int, Vector3> colour) =>
        new(Side, Side, new Grid<Rgba32>(Side, Side, (x, y) => Colours.Opaque(colour(x, y))).Cells);

    /// <summary>Stands something red in the hole first, which must leave no trace.</summary>
    private static Picture Inpaint(Picture scene) => PatchInpainting.Inpaint(
        scene with { Pixels = [.. scene.Pixels.Select((pixel, cell) => Hole.Cells[cell] ? new(255, 0, 0) : pixel)] },
        Hole,
        default);

    private static IEnumerable<float> InHole(Func<int, int, float> value) =>
        Enumerable.Range(0, Side * Side).Where(cell => Hole.Cells[cell]).Select(cell => value(cell % Side, cell / Side));
}
