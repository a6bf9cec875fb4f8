namespace Reenact.Rendering;

/// <summary>
/// Farthest-point sampling (FPS): starting from item 0, each new seed is the item farthest from all seeds so far.
/// </summary>
internal static class FarthestPointSampling
{
    /// <param name="distance">From an item to a seed item, in any unit. It may be squared.</param>
    /// <returns>For each item, the number of its nearest seed.</returns>
    public static int[] Cluster(int items, int seeds, Func<int, int, float> distance)
    {
        var owners = new int[items];
        var (nearest, next) = (Array.ConvertAll(owners, _ => float.MaxValue), 0);
        for (var cluster = 0; cluster < seeds; cluster++)
        {
            var (seed, farthest) = (next, 0f);
            for (var item = 0; item < items; item++)
            {
                var apart = distance(item, seed);
                if (apart < nearest[item])
                    (nearest[item], owners[item]) = (apart, cluster);
                if (nearest[item] > farthest)
                    (farthest, next) = (nearest[item], item);
            }
        }

        return owners;
    }
}
