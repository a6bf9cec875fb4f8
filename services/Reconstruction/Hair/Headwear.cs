using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Gives a hat or a bun its shape from every side, by revolving its silhouette about the head's axis (a surface of revolution).
/// </summary>
internal static class Headwear
{
    private const int Columns = 20;

    private const float RingMetres = 0.012f;

    // The least heights above the eyes, in metres, at which a bun and a hat begin.
    private const float LowestHair = 0.09f, LowestHat = 0.035f;

    // The least and the largest radius of a crown, in metres.
    private const float NarrowestCrown = 0.004f, WidestCrown = 0.1f;

    // A bun's surface stays this many metres inside its silhouette.
    private const float Inset = 0.005f;

    // What stands this many metres out from a hat's crown is a brim.
    private const float MinBrim = 0.022f;

    // Hair that rises less above the mesh, or is wider there, as a quiff is, is left to the hair card.
    private const float MinBunHeight = 0.018f, MaxBunRadius = 0.045f;

    // The radius of a hat's band in metres, and the steepest that its rim rises to the front.
    private const float Band = 0.088f, MaxTilt = 0.25f;

    // A head is this much longer than it is wide, and its middle lies this far behind the ears.
    private const float Length = 1.18f, Behind = 0.008f;

    /// <param name="skull">The height of the mesh's top above the eyes.</param>
    /// <returns>From between the ears, with the pixel that colours each vertex. Null if nothing stands that high.</returns>
    public static (Vector3[] Points, Vector2[] Pixels, int[] Triangles)? Of(Hairstyle style, LabelMap labels, float skull)
    {
        // A hat's front edge is found within this many metres of the middle.
        const float Front = 0.03f;

        // Its sides lie beyond this share of its half-width.
        const float Sides = 0.85f;

        // A row with no more samples than this is noise.
        const float Noise = 8;

        // The quantiles at which the edges lie, so that stray samples do not count. A thin brim has few samples at its tips.
        const float LowEdge = 0.03f, HighEdge = 0.97f, LeftTip = 0.005f, RightTip = 0.995f;

        // Colours come from within this share of a ring's radius, away from the outline.
        const float ColourReach = 0.7f;

        // A bun's base lies this many rings lower than it shows, and narrows to this share of its radius.
        const float BaseRings = 2, BaseShare = 0.7f;
        var hat = Array.FindAll(style.Pixels, hair => labels.At(hair.Pixel) == Label.Hat);
        var isHat = style.HasHat;
        var edge = !isHat
            ? LowestHair
            : MathF.Max(
                Quantile(hat.Where(own => MathF.Abs(own.Place.X) < Front).Select(own => own.Place.Y), LowEdge), LowestHat);
        var rings = style.Pixels.Where(hair => hair.Place.Y > edge).GroupBy(hair => (int)((hair.Place.Y - edge) / RingMetres))
            .OrderBy(row => row.Key).Where(row => row.Count() > Noise).Select(row =>
            {
                var left = Quantile(row.Select(own => own.Place.X), LowEdge);
                var right = Quantile(row.Select(own => own.Place.X), HighEdge);
                return new Ring(
                    (left + right) / 2, edge + (row.Key + 0.5f) * RingMetres,
                    Math.Clamp((right - left) / 2 - (isHat ? 0 : Inset), NarrowestCrown, WidestCrown));
            }).ToArray();
        if (rings.Length < 2
            || (!isHat && rings.FirstOrDefault(ring => ring.Up > skull + MinBunHeight).Radius is 0 or > MaxBunRadius))
            return null;
        // Each row's width is noisy and nothing overhangs by much, so neighbouring rings are smoothed.
        rings = [.. rings.Select((ring, row) =>
            (rings[Math.Max(row - 1, 0)], rings[Math.Min(row + 1, rings.Length - 1)]) is var (low, high)
                ? ring with
                {
                    Across = (low.Across + ring.Across + high.Across) / 3,
                    Radius = (low.Radius + 2 * ring.Radius + high.Radius) / 4,
                }
                : ring)];
        var source = isHat ? hat : style.Pixels;
        Vector2 SourcePixel(Vector3 point, Ring ring)
        {
            var wanted = new Vector2(
                float.Lerp(ring.Across, point.X, ColourReach), MathF.Min(point.Y, rings[^1].Up - RingMetres));
            return source.MinBy(hair => Vector2.DistanceSquared(hair.Place, wanted)).Pixel;
        }

        var (leftmost, rightmost) =
            (Quantile(hat.Select(own => own.Place.X), LeftTip), Quantile(hat.Select(own => own.Place.X), RightTip));
        // The ring two thirds of the way up stands for the crown.
        var (crown, middle, reach) = (rings[rings.Length * 2 / 3], (leftmost + rightmost) / 2, (rightmost - leftmost) / 2);
        // A cap's peak, seen from the side, stands out one way only.
        var hasBrim = isHat && reach > Band + MinBrim && reach - MathF.Abs(middle - crown.Across) > Band;
        // A hat that is pushed back has its rim lower at the sides than at the front, and lower still behind.
        var sides = Quantile(
            hat.Where(own => MathF.Abs(own.Place.X - middle) > Sides * reach).Select(own => own.Place.Y), 0.5f);
        var radius = hasBrim ? reach : rings[0].Radius + RingMetres / 2;
        var rise = Math.Clamp((hasBrim ? edge - sides : (edge - LowestHat) / 2) / (Length * radius), 0, MaxTilt);
        var outermost = new Ring(hasBrim ? middle : rings[0].Across, edge - rise * Length * radius, radius, rise);
        Ring[] rim = !isHat ? [rings[0] with { Up = edge - BaseRings * RingMetres, Radius = BaseShare * rings[0].Radius }]
            : hasBrim ? [outermost with { Across = crown.Across, Up = outermost.Up + RingMetres, Radius = Band }, outermost]
            : [outermost];
        return SurfaceOfRevolution(
            [
                rings[^1] with { Up = rings[^1].Up + RingMetres / 3, Radius = 1e-3f },
                .. rings.Reverse().Select(ring => hasBrim ? ring with { Radius = MathF.Min(ring.Radius, Band) } : ring), .. rim,
            ],
            (point, ring) => SourcePixel(point with { Y = MathF.Max(ring.Up, edge + RingMetres / 2) }, ring));
    }

    private static (Vector3[], Vector2[], int[]) SurfaceOfRevolution(Ring[] rings, Func<Vector3, Ring, Vector2> pixel)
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
