namespace Reenact.Graphics;

/// <summary>
/// Splits each triangle in four, and bends its edges to the normals (curved point-normal or PN triangles: Vlachos et al., 2001),
/// so that a silhouette shows no facets from close by.
/// </summary>
internal sealed class Subdivision
{
    // The four new triangles. Nodes 0 to 2 are the old corners, and 3 to 5 are the midpoints of the edges.
    private static readonly int[] Quarters = [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5];

    private readonly List<(int From, int To)> _edges = [];

    public Subdivision(Surface coarse, int vertexCount)
    {
        var midpoints = new Dictionary<(int, int), int>();
        var corners = Enumerable.Range(0, coarse.Triangles.Length / 3).SelectMany(triangle => Quarters.Select(node =>
        {
            var (one, other) = (3 * triangle + node % 3, 3 * triangle + (node < 3 ? node : (node + 1) % 3));
            var edge = (From: Math.Min(coarse.Triangles[one], coarse.Triangles[other]),
                To: Math.Max(coarse.Triangles[one], coarse.Triangles[other]));
            if (node >= 3 && midpoints.TryAdd(edge, vertexCount + _edges.Count))
                _edges.Add(edge);
            var vertex = node < 3 ? edge.From : midpoints[edge];
            return (Vertex: vertex, TexCoord: (coarse.TexCoords[one] + coarse.TexCoords[other]) / 2);
        })).ToArray();
        Surface = coarse with
        {
            Triangles = Array.ConvertAll(corners, corner => corner.Vertex),
            TexCoords = Array.ConvertAll(corners, corner => corner.TexCoord),
            TranslucentTriangles = 4 * coarse.TranslucentTriangles,
        };
    }

    public Surface Surface { get; }

    /// <param name="bend">From 0, which leaves the shape as it is, to 1.</param>
    public Vector3[] Vertices(Vector3[] coarse, Vector3[] normals, float bend) => [.. coarse, .. _edges.Select(edge =>
    {
        var (along, first, second) = (coarse[edge.To] - coarse[edge.From], normals[edge.From], normals[edge.To]);
        var bulge = second * Vector3.Dot(along, second) - first * Vector3.Dot(along, first);
        return coarse[edge.From] + along / 2 + bulge * (bend / 8);
    })];

    public ColourCorrection[] Corrections(ColourCorrection[] coarse) =>
        [.. coarse, .. _edges.Select(edge => ColourCorrection.Lerp(coarse[edge.From], coarse[edge.To], 0.5f))];
}
