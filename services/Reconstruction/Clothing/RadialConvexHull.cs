namespace Reenact.Reconstruction;

/// <summary>A rounded convex hull of points seen from above, found from its support function along evenly spaced rays.</summary>
internal static class RadialConvexHull
{
    // A ray that meets a supporting line at less than this cosine is ended by another.
    private const float Glancing = 0.1f;

    private const int SmoothingIterations = 3;

    /// <param name="points">In metres, with Y up.</param>
    /// <param name="centreZ">The rays start at X = 0 and this Z.</param>
    /// <returns>(X, Z) from that centre for each ray, starting along +Z and turning towards +X.</returns>
    public static Vector2[] Of(Vector3[] points, float centreZ, int rays)
    {
        var directions = Enumerable.Range(0, rays)
            .Select(ray => MathF.Tau * ray / rays)
            .Select(angle => new Vector2(MathF.Sin(angle), MathF.Cos(angle)))
            .ToArray();
        var support = Array.ConvertAll(directions, direction =>
            points.Max(point => Vector2.Dot(new(point.X, point.Z - centreZ), direction)));
        var radii = Array.ConvertAll(directions, ray => directions
            .Select((direction, index) =>
                Vector2.Dot(ray, direction) is > Glancing and var cosine ? support[index] / cosine : float.MaxValue)
            .Min());
        for (var iteration = 0; iteration < SmoothingIterations; iteration++)
        {
            var before = radii;
            radii =
            [
                .. before.Select((radius, ray) =>
                    MathF.Max(radius, (before[(ray + 1) % rays] + before[(ray + rays - 1) % rays]) / 2)),
            ];
        }

        return [.. directions.Zip(radii, Vector2.Multiply)];
    }
}
