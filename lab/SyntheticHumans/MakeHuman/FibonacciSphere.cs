namespace Reenact.SyntheticHumans;

/// <summary>The Fibonacci lattice, which spreads points evenly over a sphere.</summary>
internal static class FibonacciSphere
{
    private const float GoldenAngle = 2.399963f;

    /// <returns>Unit vectors, from +Y down to -Y.</returns>
    public static IEnumerable<Vector3> Directions(int count) => Enumerable.Range(0, count).Select(index =>
    {
        var y = 1 - (2 * index + 1f) / count;
        return new Vector3(MathF.Cos(index * GoldenAngle), 0, MathF.Sin(index * GoldenAngle)) * MathF.Sqrt(1 - y * y)
            + Vector3.UnitY * y;
    });
}
