using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace Reenact.SyntheticHumans;

/// <summary>Principal component analysis (PCA) of sampled adults, over all of the base mesh's vertices.</summary>
/// <param name="Basis">[component][vertex], scaled to one standard deviation.</param>
internal sealed record ShapePca(Vector3[] Mean, Vector3[][] Basis)
{
    private const int Samples = 240;
    private const int Components = 20;

    public static ShapePca Of(MakeHumanPackage package)
    {
        var random = new Random(1);
        var bodies = Enumerable.Range(0, Samples).Select(_ => package.Morph(Physique.Sample(random))).ToArray();
        var mean = WeightedSum(bodies, _ => 1f / Samples);
        foreach (var body in bodies)
            for (var vertex = 0; vertex < body.Length; vertex++)
                body[vertex] -= mean[vertex];

        // Weighted by area, or the crowded vertices of the face and fingers would take every component.
        var importance = AreaRoots(mean, package.Base.Triangles);
        var weighted = Array.ConvertAll(bodies, body => importance.Select((weight, vertex) => body[vertex] * weight).ToArray());
        // There are far fewer samples than coordinates, so the components come from the Gram matrix's eigenvectors.
        var gram = Matrix<double>.Build.Dense(Samples, Samples);
        for (var row = 0; row < Samples; row++)
            for (var column = 0; column <= row; column++)
                gram[row, column] = gram[column, row] = Dot(weighted[row], weighted[column]);
        var ascending = gram.Evd(Symmetricity.Symmetric).EigenVectors;
        return new(
            mean,
            [
                .. Enumerable.Range(1, Components).Select(rank =>
                    WeightedSum(bodies, sample => (float)ascending[sample, Samples - rank] / MathF.Sqrt(Samples))),
            ]);
    }

    /// <summary>The mean, then the mean plus each component.</summary>
    public Vector3[][] BasisBodies() => [Mean, .. Basis.Select(offsets => Mean.Zip(offsets, Vector3.Add).ToArray())];

    private static Vector3[] WeightedSum(Vector3[][] bodies, Func<int, float> weightOf)
    {
        var sum = new Vector3[bodies[0].Length];
        for (var sample = 0; sample < bodies.Length; sample++)
        {
            var (body, amount) = (bodies[sample], weightOf(sample));
            for (var vertex = 0; vertex < sum.Length; vertex++)
                sum[vertex] += body[vertex] * amount;
        }

        return sum;
    }

    private static float[] AreaRoots(Vector3[] vertices, int[] triangles)
    {
        var areas = new float[MakeHumanPackage.SkinVertices];
        foreach (var corners in triangles.Chunk(3))
            foreach (var corner in corners)
                areas[corner] += Vector3.Cross(
                    vertices[corners[1]] - vertices[corners[0]], vertices[corners[2]] - vertices[corners[0]]).Length();
        return Array.ConvertAll(areas, MathF.Sqrt);
    }

    private static double Dot(Vector3[] first, Vector3[] second)
    {
        var left = MemoryMarshal.Cast<Vector3, Vector4>(first.AsSpan());
        var right = MemoryMarshal.Cast<Vector3, Vector4>(second.AsSpan());
        var sum = Vector4.Zero;
        for (var index = 0; index < left.Length; index++)
            sum += left[index] * right[index];
        return Vector4.Sum(sum);
    }
}
