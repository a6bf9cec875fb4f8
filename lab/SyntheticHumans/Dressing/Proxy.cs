using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>A mesh made to be worn: each vertex is a barycentric mix of three of the body's, plus an offset.</summary>
/// <param name="Hides">The body's vertices that it covers.</param>
internal sealed record Proxy(
    MakeHumanMesh Mesh,
    SkinWeights[] Weights,
    MipMap Texture,
    Vector3[] Anchors,
    Vector3[] Mix,
    Vector3[] Offsets,
    int[] Hides)
{
    private readonly Lazy<int[]> _islands = new(() => FindIslands(Mesh));

    /// <summary>For each triangle, the UV island that it belongs to: one panel of cloth.</summary>
    public int[] Panels => _islands.Value;

    public Vector3[] Fit(Vector3[] body) =>
    [
        .. Anchors.Zip(Mix, Offsets).Select(vertex => Enumerable.Range(0, 3).Aggregate(
            vertex.Third * MakeHumanMesh.MetresPerUnit,
            (sum, term) => sum + body[(int)vertex.First[term]] * vertex.Second[term])),
    ];

    /// <param name="paint">Takes the texture's colour too.</param>
    public DressedMesh On(Vector3[] body, Func<MeshPoint, Vector3, (Vector3, Label)> paint) =>
        new(Fit(body), Weights, Mesh.Triangles, point => paint(point, Texture.Sample(point.TexCoord, 0).AsVector3()))
        {
            TexCoords = Mesh.TexCoords,
        };

    public bool IsOpaque(MeshPoint point) => Texture.Sample(point.TexCoord, 0).W > 110;

    private static int[] FindIslands(MakeHumanMesh mesh)
    {
        var ids = mesh.TexCoords.Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var corners = Array.ConvertAll(mesh.TexCoords, texCoord => ids[texCoord]);
        var (graph, island) = (new MeshGraph(ids.Count, corners), new int?[ids.Count]);
        for (var seed = 0; seed < ids.Count; seed++)
        {
            foreach (var (index, reached) in (island[seed] is null ? graph.FloodFill(seed, _ => false) : []).Index())
                island[index] ??= reached ? seed : null;
        }

        return [.. corners.Chunk(3).Select(triangle => island[triangle[0]]!.Value)];
    }
}
