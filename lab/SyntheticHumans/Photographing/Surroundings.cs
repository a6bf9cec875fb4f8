using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>Generates backgrounds: plain walls, and clutter of blocks and blots.</summary>
internal static class Surroundings
{
    /// <param name="pixelsPerMetre">At the person's distance.</param>
    public static Func<int, int, Vector3> Any(Random random, float pixelsPerMetre, int floorRow)
    {
        Vector3 wall = random.Chance(0.35f) ? new(random.Between(190, 255)) : Fabrics.Colour(random);
        var floor = Fabrics.Colour(random);
        var (clutter, shift, size) = (random.Pick(0, 0, 0.4f, 0.8f), random.Spread3(20), random.Between(2, 7));
        var things = Enumerable.Range(0, 3).Select(_ => Fabrics.Any(random, 0.5f)).ToArray();
        var (blocky, horizon) = (random.Chance(0.6f), floorRow - random.Between(-0.3f, 0.6f) * pixelsPerMetre);
        return (x, y) =>
        {
            var position = new Vector3(x, y, 0) / pixelsPerMetre;
            var patch = ValueNoise.At(
                (blocky ? Vector3.Round(position * size * new Vector3(1, 0.4f, 0)) : position * size) + shift);
            var colour = patch.X > 0.7f - clutter && clutter > 0 ? things[(int)(patch.Y * 1.49f + 1.5f)](position / 2)
                : y > horizon ? floor : wall;
            return colour * (1 + 0.08f * ValueNoise.At(position * 1.5f - shift).Z);
        };
    }
}
