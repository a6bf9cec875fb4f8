using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// k-means clustering by Lloyd's algorithm, in Euclidean distance. The seed is fixed, so the result never varies.
/// </summary>
internal static class KMeans
{
    // A palette needs only rough centres, so the iteration is not run to convergence.
    private const int Rounds = 6;

    /// <returns>The clusters' centres.</returns>
    public static Vector3[] Cluster(Vector3[] points, int count)
    {
        var centres = InitialCentres(points, count);
        for (var round = 0; round < Rounds; round++)
        {
            var sums = new Vector4[count];
            foreach (var point in points)
                sums[NearestNeighbour.IndexOf(centres, point)] += new Vector4(point, 1);
            for (var index = 0; index < count; index++)
                centres[index] = sums[index].W > 0 ? sums[index].AsVector3() / sums[index].W : centres[index];
        }

        return centres;
    }

    /// <summary>
    /// As in k-means++, but with points drawn by their distance rather than its square. Far-apart centres let rare
    /// colours keep one of their own.
    /// </summary>
    private static Vector3[] InitialCentres(Vector3[] points, int count)
    {
        var centres = new Vector3[count];
        var gaps = Array.ConvertAll(points, _ => float.MaxValue);
        var random = new Random(1);
        for (var (index, next) = (0, 0); index < count; index++)
        {
            centres[index] = points[next];
            for (var point = 0; point < points.Length; point++)
                gaps[point] = MathF.Min(gaps[point], Vector3.Distance(points[point], centres[index]));
            var draw = random.NextDouble() * gaps.Sum();
            for (next = 0; next < points.Length - 1 && (draw -= gaps[next]) > 0;)
                next++;
        }

        return centres;
    }
}
