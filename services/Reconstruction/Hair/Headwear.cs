using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Gives a hat or a bun its shape from every side, by turning its outline about the head's axis (a surface of revolution).
/// </summary>
internal static class Headwear
{
    private const int Columns = 20;

    // In metres: between rings, the least height above the eyes at which hair and a hat begin, and the widest crown.
    private const float RingMetres = 0.012f, LowestHair = 0.09f, LowestHat = 0.035f, WidestCrown = 0.1f;

    // Hair keeps this far within its outline. What stands this far out from a hat's crown is a brim.
    private const float Inset = 0.005f, LeastBrim = 0.022f;

    // Hair that rises less above the mesh, or is wider there, as a quiff is, is left to the hair card.
    private const float LeastBun = 0.018f, WidestBun = 0.045f;

    // The radius of a hat's band in metres, and the steepest that its rim rises to the front.
    private const float Band = 0.088f, MostTilt = 0.25f;

    // A head is this much longer than it is wide, and its middle lies this far behind the ears.
    private const float Length = 1.18f, Behind = 0.008f;

    /// <param name="skull">The height of the mesh's top above the eyes.</param>
    /// <returns>From between the ears, with the pixel that colours each vertex. Null if nothing stands that high.</returns>
    public static (Vector3[] Points, Vector2[] Pixels, int[] Triangles)? Of(Hairstyle style, LabelMap labels, float skull)
    {
        // Metres from the middle within which a hat's front edge is found, and the share of its reach beyond which its sides are.
        // A row of no more samples than the last is noise.
        const float Front = 0.03f, Sides = 0.85f, Noise = 8;
        var hat = Array.FindAll(style.Pixels, hair => labels.At(hair.Pixel) == Label.Hat);
        var isHat = style.HasHat;
        var edge = !isHat ? LowestHair
            : MathF.Max(Quantile(hat.Where(own => MathF.Abs(own.Place.X) < Front).Select(own => own.Place.Y), 0.03f), LowestHat);
        var rings = style.Pixels.Where(hair => hair.Place.Y > edge).GroupBy(hair => (int)((hair.Place.Y - edge) / RingMetres))
            .OrderBy(row => row.Key).Where(row => row.Count() > Noise).Select(row =>
            {
                var (left, right) =
                    (Quantile(row.Select(own => own.Place.X), 0.03f), Quantile(row.Select(own => own.Place.X), 0.97f));
                return new Ring(
                    (left + right) / 2, edge + (row.Key + 0.5f) * RingMetres,
                    Math.Clamp((right - left) / 2 - (isHat ? 0 : Inset), 0.004f, WidestCrown));
            }).ToArray();
        if (rings.Length < 2 || (!isHat && rings.FirstOrDefault(ring => ring.Up > skull + LeastBun).Radius is 0 or > WidestBun))
            return null;
        // The outline of a row is noisy, and nothing overhangs by much.
        rings = [.. rings.Select((ring, row) =>
            (rings[Math.Max(row - 1, 0)], rings[Math.Min(row + 1, rings.Length - 1)]) is var (low, high)
            ? ring with { Across = (low.Across + ring.Across + high.Across) / 3,
                Radius = (low.Radius + 2 * ring.Radius + high.Radius) / 4 }
            : ring)];
        var source = isHat ? hat : style.Pixels;
        Vector2 Inside(Vector3 point, Ring ring) =>
            new Vector2(float.Lerp(ring.Across, point.X, 0.7f), MathF.Min(point.Y, rings[^1].Up - RingMetres)) is var wanted
            ? source.MinBy(hair => Vector2.DistanceSquared(hair.Place, wanted)).Pixel : default;
        var (leftmost, rightmost) =
            (Quantile(hat.Select(own => own.Place.X), 0.005f), Quantile(hat.Select(own => own.Place.X), 0.995f));
        var (crown, middle, reach) = (rings[rings.Length * 2 / 3], (leftmost + rightmost) / 2, (rightmost - leftmost) / 2);
        // A cap's peak, seen from the side, stands out one way only.
        var hasBrim = isHat && reach > Band + LeastBrim && reach - MathF.Abs(middle - crown.Across) > Band;
        // A hat that is pushed back has its rim lower at the sides than at the front, and lower still behind.
        var sides = Quantile(hat.Where(own => MathF.Abs(own.Place.X - middle) > Sides * reach).Select(own => own.Place.Y), 0.5f);
        var radius = hasBrim ? reach : rings[0].Radius + RingMetres / 2;
        var rise = Math.Clamp((hasBrim ? edge - sides : (edge - LowestHat) / 2) / (Length * radius), 0, MostTilt);
        var outermost = new Ring(hasBrim ? middle : rings[0].Across, edge - rise * Length * radius, radius, rise);
        Ring[] rim = !isHat ? [rings[0] with { Up = edge - 2 * RingMetres, Radius = 0.7f * rings[0].Radius }]
            : hasBrim ? [outermost with { Across = crown.Across, Up = outermost.Up + RingMetres, Radius = Band }, outermost]
            : [outermost];
        return Turned(
            [
                rings[^1] with { Up = rings[^1].Up + RingMetres / 3, Radius = 1e-3f },
                .. rings.Reverse().Select(ring => hasBrim ? ring with { Radius = MathF.Min(ring.Radius, Band) } : ring), .. rim,
            ],
            (point, ring) => Inside(point with { Y = MathF.Max(ring.Up, edge + RingMetres / 2) }, ring));
    }

    private static (Vector3[], Vector2[], int[]) Turned(Ring[] rings, Func<Vector3, Ring, Vector2> pixel)
    {
        var vertices = (
            from ring in rings
            from column in Enumerable.Range(0, Columns)
            let way = MathF.SinCos(MathF.Tau * column / Columns)
            select (Ring: ring, Point: new Vector3(ring.Across + way.Sin * ring.Radius,
                ring.Up + ring.Rise * way.Cos * ring.Radius * Length, way.Cos * ring.Radius * Length - Behind))).ToArray();
        return (
            Array.ConvertAll(vertices, vertex => vertex.Point),
                Array.ConvertAll(vertices, vertex => pixel(vertex.Point, vertex.Ring)),
            Lattice.Triangles(rings.Length, Columns, closed: true));
    }

    private static float Quantile(IEnumerable<float> values, float share) =>
        values.Order().DefaultIfEmpty().ToArray() is var all ? all[(int)(share * (all.Length - 1))] : 0;

    /// <param name="Rise">Metres up for each metre forwards.</param>
    private readonly record struct Ring(float Across, float Up, float Radius, float Rise = 0);
}
