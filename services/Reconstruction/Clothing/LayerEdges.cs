using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Cuts the mesh along the borders between layers, and joins the two sides with a narrow wall. So a hem, a cuff or a jacket's
/// open front stands out just where the texture has it, and the mesh stays closed.
/// </summary>
internal sealed class LayerEdges
{
    // In metres: the upper layer's edge is lifted, and the lower layer is sunk where it meets it.
    private const float Lift = 0.003f, Sink = 0.003f;

    // Shares of a mesh edge: the wall's own width, and how far it keeps from a vertex.
    private const float Wall = 0.05f, Margin = 0.15f;

    private readonly ClothedMesh _mesh;
    private readonly Func<SurfacePoint, Label> _materialAt;
    private readonly Vector3[] _normals;
    private readonly int[] _layers;
    private readonly List<(int Own, int Other, float Along)> _cuts = [];
    private readonly Dictionary<(int Own, int Other), int> _cutIndices = [];

    /// <param name="materials">Each vertex's material.</param>
    public LayerEdges(ClothedMesh mesh, Label[] materials, Func<SurfacePoint, Label> materialAt)
    {
        // A closed skirt hides the body from this many metres below its hem to this many above the pelvis.
        const float BelowHem = 0.05f, AbovePelvis = 0.08f;
        (_mesh, _materialAt, _normals) = (mesh, materialAt, Normals.Of(mesh.Rig.Vertices, mesh.Triangles));
        // New vertices would not follow SMPL's pose correctives. A neckline lies flat, and under a skirt nothing shows.
        _layers =
        [
            .. mesh.Parts.Select((part, vertex) => mesh.Rig.Correctives is not null
                || part is BodyPart.Head or BodyPart.Skirt or >= BodyPart.Hair
                || (part == BodyPart.Torso && materials[vertex] == Label.Skin)
                || (part.IsBody() && mesh.Wrap is { IsOpen: false } && mesh.Bare.Vertices[vertex].Y is var height
                    && height > mesh.Hem - BelowHem && height < mesh.Bare.BindPose.Root.Y + AbovePelvis)
                ? -1
                : LayerOf(materials[vertex])),
        ];
    }

    /// <param name="registered">The registered position of each of the mesh's vertices.</param>
    public (ClothedMesh Mesh, Surface Surface, Vector3[] Registered) Cut(Surface surface, Vector3[] registered)
    {
        var corners = Enumerable.Range(0, surface.Triangles.Length / 3).SelectMany(triangle => Split(surface, triangle))
            .ToArray();
        int[] triangles = Array.ConvertAll(corners, corner => corner.Vertex);
        var (rig, bare) = (_mesh.Rig, _mesh.Bare.Vertices);
        Vector3[] Interpolated(Vector3[] values) =>
            [.. values, .. _cuts.Select(cut => Vector3.Lerp(values[cut.Own], values[cut.Other], cut.Along))];
        T[] Inherited<T>(T[] values) => [.. values, .. _cuts.Select(cut => values[cut.Own])];
        SkinWeights[] weights =
        [
            .. rig.Weights,
            .. _cuts.Select(cut => SkinWeights.Heaviest([.. Enumerable.Range(0, Joint.Count).Select(joint =>
                float.Lerp(rig.Weights[cut.Own].WeightOf(joint), rig.Weights[cut.Other].WeightOf(joint), cut.Along))])),
        ];
        var vertices = Interpolated(rig.Vertices);
        foreach (var (index, (own, other, along)) in _cuts.Index())
        {
            // Each side keeps its own distance from the body right up to the wall.
            float NormalOffset(int vertex) => Vector3.Dot(rig.Vertices[vertex] - bare[vertex], _normals[vertex]);
            var (step, isUpper) = ((NormalOffset(own) - NormalOffset(other)) * along, _layers[own] > _layers[other]);
            vertices[bare.Length + index] += _normals[own] * (isUpper ? MathF.Max(step, 0) + Lift : MathF.Min(step, 0) - Sink);
        }

        return (
            _mesh with
            {
                Rig = rig with { Vertices = vertices, Weights = weights },
                Bare = _mesh.Bare with { Vertices = Interpolated(bare), Weights = weights },
                Triangles = triangles,
                Parts = Inherited(_mesh.Parts),
                JacketSwing = Inherited([.. _mesh.JacketSwing, .. new float[bare.Length - _mesh.JacketSwing.Length]]),
            },
            surface with { Triangles = triangles, TexCoords = Array.ConvertAll(corners, corner => corner.TexCoord) },
            Interpolated(registered));
    }

    /// <summary>The order in which materials are worn, from 0 for the innermost.</summary>
    private static int LayerOf(Label material) => material switch
    {
        Label.Outer or Label.Scarf => 3,
        Label.Top or Label.Skirt => 2,
        Label.Trousers or Label.Belt => 1,
        _ => 0,
    };

    private IEnumerable<(int Vertex, Vector2 TexCoord)> Split(Surface surface, int triangle)
    {
        var (polygon, ears) = (new List<(int Vertex, Vector2 TexCoord)>(), new List<(int, Vector2)>());
        for (var corner = 0; corner < 3; corner++)
        {
            (int Vertex, Vector2 TexCoord) At(int step) =>
                (surface.Triangles[3 * triangle + (corner + step) % 3], surface.TexCoords[3 * triangle + (corner + step) % 3]);
            var own = At(0);
            (int, Vector2)[] Towards((int Vertex, Vector2 TexCoord) other) => CutIndex(own.Vertex, other.Vertex) is { } cut
                ? [(_mesh.VertexCount + cut, Vector2.Lerp(own.TexCoord, other.TexCoord, _cuts[cut].Along))] : [];
            (int, Vector2)[] around = [.. Towards(At(2)), own, .. Towards(At(1))];
            polygon.AddRange(around.Length == 3 ? [around[0], around[2]] : around);
            ears.AddRange(around.Length == 3 ? around : []);
        }

        // The triangle fan starts where the wall meets the larger side, so that none of its triangles spans both.
        var first = Math.Max(Enumerable.Range(0, polygon.Count).FirstOrDefault(at =>
            polygon[at].Vertex >= _mesh.VertexCount && polygon[(at + 1) % polygon.Count].Vertex < _mesh.VertexCount, -1), 0);
        return [.. ears, .. Enumerable.Range(first + 1, polygon.Count - 2)
            .SelectMany(at => new[] { polygon[first], polygon[at % polygon.Count], polygon[(at + 1) % polygon.Count] })];
    }

    /// <summary>The index of the cut on an edge, on the side of its first vertex; null if no border crosses it.</summary>
    private int? CutIndex(int own, int other)
    {
        // The border is found from this many samples along the edge.
        const int Steps = 12;
        if (_layers[own] == _layers[other] || Math.Min(_layers[own], _layers[other]) < 0)
            return null;
        if (_cutIndices.TryGetValue((own, other), out var known))
            return known;
        // The wall is of the upper layer's cloth.
        var along = Math.Clamp(
            Enumerable.Range(0, Steps).Select(step => (step + 0.5f) / Steps)
                .Average(share =>
                    LayerOf(_materialAt(new(own, other, other, new(1 - share, share, 0)))) == _layers[own] ? 1f : 0)
                + Math.Sign(_layers[other] - _layers[own]) * 2 * Wall,
            Margin, 1 - Margin);
        (_cutIndices[(own, other)], _cutIndices[(other, own)]) = (_cuts.Count, _cuts.Count + 1);
        _cuts.AddRange((own, other, along - Wall / 2), (other, own, 1 - along - Wall / 2));
        return _cuts.Count - 2;
    }
}
