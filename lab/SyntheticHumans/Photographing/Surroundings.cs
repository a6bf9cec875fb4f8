using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>Invents backgrounds: plain walls, and clutter of blocks and blots.</summary>
internal static class Surroundings
{
    /// <param name="pixelsPerMetre">At the person's distance.</param>
    public static Func<int, int, Vector3> Any(Random random, float pixelsPerMetre, int floorRow)
    {
        var (wall, floor) = (
            random.Chance(0.35f) ? new(random.Between(190, 255)) : Fabrics.Colour(random), Fabrics.Colour(random));
        var (clutter, shift, size) = (random.Pick(0, 0, 0.4f, 0.8f), random.Spread3(20), random.Between(2, 7));
        var things = Enumerable.Range(0, 3).Select(_ => Fabrics.Any(random, 0.5f)).ToArray();
        var (blocky, horizon) = (random.Chance(0.6f), floorRow - random.Between(-0.3f, 0.6f) * pixelsPerMetre);
        return (x, y) =>
        {
            var place = new Vector3(x, y, 0) / pixelsPerMetre;
            var patch = Noise.At((blocky ? Vector3.Round(place * size * new Vector3(1, 0.4f, 0)) : place * size) + shift);
            var colour = patch.X > 0.7f - clutter && clutter > 0 ? things[(int)(patch.Y * 1.49f + 1.5f)](place / 2)
                : y > horizon ? floor : wall;
            return colour * (1 + 0.08f * Noise.At(place * 1.5f - shift).Z);
        };
    }
}
