namespace Reenact.Graphics;

/// <summary>
/// Splits each triangle in four, and bends its edges to the normals (curved PN triangles: Vlachos et al., 2001), so that an
/// outline shows no facets from close by.
/// </summary>
internal sealed class Subdivision
{
    private static readonly int[] Quarters = [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5];

    private readonly List<(int From, int To)> _edges = [];

    public Subdivision(Surface coarse, int vertexCount)
    {
        var numbers = new Dictionary<(int, int), int>();
        var corners = Enumerable.Range(0, coarse.Triangles.Length / 3).SelectMany(triangle => Quarters.Select(place =>
        {
            var (one, other) = (3 * triangle + place % 3, 3 * triangle + (place < 3 ? place : (place + 1) % 3));
            var edge = (From: Math.Min(coarse.Triangles[one], coarse.Triangles[other]),
                To: Math.Max(coarse.Triangles[one], coarse.Triangles[other]));
            if (place >= 3 && numbers.TryAdd(edge, vertexCount + _edges.Count))
                _edges.Add(edge);
            return (Vertex: place < 3
                ? edge.From : numbers[edge], TexCoord: (coarse.TexCoords[one] + coarse.TexCoords[other]) / 2);
        })).ToArray();
        Surface = coarse with
        {
            Triangles = Array.ConvertAll(corners, corner => corner.Vertex),
            TexCoords = Array.ConvertAll(corners, corner => corner.TexCoord),
            SheerTriangles = 4 * coarse.SheerTriangles,
        };
    }

    public Surface Surface { get; }

    /// <param name="bend">From 0, which leaves the shape as it is, to 1.</param>
    public Vector3[] Vertices(Vector3[] coarse, Vector3[] normals, float bend) => [.. coarse, .. _edges.Select(edge =>
        (coarse[edge.To] - coarse[edge.From], normals[edge.From], normals[edge.To]) is var (along, first, second)
            ? coarse[edge.From] + along / 2 + (second * Vector3.Dot(along, second) - first * Vector3.Dot(along, first))
                * (bend / 8)
            : default)];

    public ColourCorrection[] Touches(ColourCorrection[] coarse) =>
        [.. coarse, .. _edges.Select(edge => ColourCorrection.Lerp(coarse[edge.From], coarse[edge.To], 0.5f))];
}
