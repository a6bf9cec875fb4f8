using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// UV unwrapping for any mesh. Charts of triangles that face one axis are found by region growing, flattened by planar
/// projection, and laid out by shelf packing.
/// </summary>
/// <param name="TexCoords">One for each triangle corner.</param>
internal sealed record UvAtlas(Vector2[] TexCoords, int Width, int Height)
{
    /// <summary>Texels around each chart, so that filtering never reaches a neighbour.</summary>
    private const int Gutter = 5;

    // The atlas's sides are multiples of this, so that they halve evenly for every mipmap level.
    private const int BlockTexels = 16;

    // A triangle joins a chart if the cosine between its normal and the chart's axis is at least this.
    private const float LeastFacing = 0.45f;

    // Every direction is within this cosine of some axis, so no triangle is left over.
    private const float NearestAxis = 0.57f;

    private static readonly Vector3[] Axes =
        [Vector3.UnitZ, -Vector3.UnitZ, Vector3.UnitX, -Vector3.UnitX, Vector3.UnitY, -Vector3.UnitY];

    /// <param name="groups">For each triangle. A chart stays within one group, which keeps it from folding over itself.</param>
    /// <param name="texelsPerMetre">For each triangle. A chart gets the most that any of its triangles asks for.</param>
    public static UvAtlas Of(Vector3[] vertices, int[] triangles, int[] groups, float[] texelsPerMetre)
    {
        var charts = GrowCharts(vertices, triangles, groups).Select(chart =>
        {
            var density = chart.Triangles.Max(triangle => texelsPerMetre[triangle]);
            var corners = chart.Triangles.SelectMany(triangle => Enumerable.Range(3 * triangle, 3)).ToArray();
            var points = Array.ConvertAll(corners, corner => Flatten(vertices[triangles[corner]], chart.Axis) * density);
            var low = points.Aggregate(Vector2.Min) - new Vector2(Gutter);
            return (
                Corners: corners,
                Points: Array.ConvertAll(points, point => point - low),
                Size: points.Aggregate(Vector2.Max) - low + new Vector2(Gutter + 1));
        }).OrderByDescending(chart => chart.Size.Y).ToArray();

        var width = WholeBlocks(
            MathF.Max(MathF.Sqrt(charts.Sum(chart => chart.Size.X * chart.Size.Y)), charts.Max(chart => chart.Size.X)));
        var (origins, usedHeight) = ShelfPacking.Pack(Array.ConvertAll(charts, chart => chart.Size), width);
        var (texels, height) = (new Vector2[triangles.Length], WholeBlocks(usedHeight));
        foreach (var ((corners, points, _), origin) in charts.Zip(origins))
        {
            for (var index = 0; index < corners.Length; index++)
                texels[corners[index]] = origin + points[index];
        }

        return new(Array.ConvertAll(texels, texel => texel / new Vector2(width, height)), width, height);
    }

    private static int WholeBlocks(float texels) => ((int)texels / BlockTexels + 1) * BlockTexels;

    private static Vector2 Flatten(Vector3 point, Vector3 axis) =>
        axis.Z != 0 ? new(point.X, -point.Y) : axis.X != 0 ? new(point.Z, -point.Y) : new(point.X, point.Z);

    private static IEnumerable<(List<int> Triangles, Vector3 Axis)> GrowCharts(Vector3[] vertices, int[] triangles, int[] groups)
    {
        var normals = triangles.Chunk(3)
            .Select(corners => Vector3.Normalize(
                Vector3.Cross(vertices[corners[1]] - vertices[corners[0]], vertices[corners[2]] - vertices[corners[0]])))
            .Select(normal => float.IsFinite(normal.X) ? normal : Vector3.UnitZ)
            .ToArray();
        int Next(int corner) => MeshGraph.EdgeEnd(triangles, corner);
        var byEdge = Enumerable.Range(0, triangles.Length)
            .ToLookup(corner => (triangles[corner], Next(corner)), corner => corner / 3);
        var taken = new bool[normals.Length];
        foreach (var axis in Axes)
        {
            for (var seed = 0; seed < normals.Length; seed++)
            {
                if (taken[seed] || Vector3.Dot(normals[seed], axis) < NearestAxis)
                    continue;
                taken[seed] = true;
                var chart = new List<int> { seed };
                for (var index = 0; index < chart.Count; index++)
                {
                    var neighbours = Enumerable.Range(3 * chart[index], 3)
                        .SelectMany(corner => byEdge[(Next(corner), triangles[corner])]);
                    foreach (var other in neighbours)
                    {
                        if (taken[other] || groups[other] != groups[seed] || Vector3.Dot(normals[other], axis) < LeastFacing)
                            continue;
                        taken[other] = true;
                        chart.Add(other);
                    }
                }

                yield return (chart, axis);
            }
        }
    }
}
