namespace Reenact.Graphics;

/// <summary>Nearest-neighbour search by brute force, in Euclidean distance.</summary>
internal static class NearestNeighbour
{
    /// <returns>The index of the nearest candidate; the first, if several tie.</returns>
    public static int IndexOf(ReadOnlySpan<Vector3> candidates, Vector3 point)
    {
        var (best, least) = (0, float.MaxValue);
        for (var index = 0; index < candidates.Length; index++)
        {
            var distance = Vector3.DistanceSquared(candidates[index], point);
            if (distance < least)
                (best, least) = (index, distance);
        }

        return best;
    }
}
