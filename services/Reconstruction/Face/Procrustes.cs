using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>
/// Procrustes analysis: the similarity transform that aligns corresponding points with the least squared error. Umeyama (1991)
/// solves this by an SVD; here the rotation is found by iteration, for rotations of less than half a turn.
/// </summary>
internal static class Procrustes
{
    private const int Iterations = 60;

    /// <returns>The transform from the space and units of <paramref name="from"/> to those of <paramref name="to"/>.</returns>
    public static SimilarityTransform Align(Vector3[] from, Vector3[] to)
    {
        var (fromMean, toMean) = (from.Aggregate(Vector3.Add) / from.Length, to.Aggregate(Vector3.Add) / to.Length);
        var (rotation, sumOfSquares) = (Quaternion.Identity, from.Sum(point => Vector3.DistanceSquared(point, fromMean)));
        var normaliser = to.Zip(from, (one, other) => (one - toMean).Length() * (other - fromMean).Length()).Sum();
        IEnumerable<(Vector3 From, Vector3 To)> Rotated() =>
            from.Zip(to, (one, other) => (Vector3.Transform(one - fromMean, rotation), other - toMean));
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var torque = Rotated().Aggregate(Vector3.Zero, (sum, pair) => sum + Vector3.Cross(pair.From, pair.To));
            rotation = Quaternion.Normalize(Rotations.FromAxisAngle(torque / normaliser) * rotation);
        }

        var scale = Rotated().Sum(pair => Vector3.Dot(pair.From, pair.To)) / sumOfSquares;
        return new(rotation, scale, toMean - Vector3.Transform(fromMean, rotation) * scale);
    }
}
