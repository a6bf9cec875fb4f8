using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Gathers pulls on some vertices, and spreads them into a smooth field over the whole mesh.</summary>
internal sealed class DisplacementField(MeshGraph graph)
{
    /// <summary>One pixel of outline, against a mesh edge's stiffness of 1.</summary>
    public const float PixelWeight = 0.12f;

    // Holds a vertex against all its neighbours.
    public const float PinWeight = 50;

    // Far from any pull, the field fades to nothing.
    private const float RestWeight = 0.001f;

    private readonly Vector4[] _sums = new Vector4[graph.Neighbours.Length];

    public void Add(int vertex, Vector3 target, float weight) => _sums[vertex] += new Vector4(target, 1) * weight;

    public Vector3[] Spread(Func<int, int, float> stiffness) => graph.Interpolate(
        Array.ConvertAll(_sums, sum => sum.AsVector3() / (sum.W + RestWeight)), Array.ConvertAll(_sums, sum => sum.W + RestWeight),
        stiffness);
}
