using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// A smooth displacement field over a mesh: a least-squares fit to soft constraints on some vertices, with a Laplacian
/// (membrane) smoothness term on the edges.
/// </summary>
internal sealed class DisplacementField(MeshGraph graph)
{
    /// <summary>The weight of one silhouette pixel's constraint, against a mesh edge's stiffness of 1.</summary>
    public const float PixelWeight = 0.12f;

    // Holds a vertex against all its neighbours.
    public const float PinWeight = 50;

    // Far from any constraint, the field fades to nothing.
    private const float RegularisationWeight = 0.001f;

    private readonly Vector4[] _sums = new Vector4[graph.Neighbours.Length];

    public void Add(int vertex, Vector3 target, float weight) => _sums[vertex] += new Vector4(target, 1) * weight;

    /// <param name="stiffness">The smoothness term's weight for the edge between two vertices.</param>
    public Vector3[] Solve(Func<int, int, float> stiffness) => graph.Interpolate(
        Array.ConvertAll(_sums, sum => sum.AsVector3() / (sum.W + RegularisationWeight)),
        Array.ConvertAll(_sums, sum => sum.W + RegularisationWeight),
        stiffness);
}
