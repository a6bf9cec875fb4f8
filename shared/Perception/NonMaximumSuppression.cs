namespace Reenact.Perception;

/// <summary>What one of the detector's anchors predicts, in the picture's pixels.</summary>
internal sealed record AnchorDetection(float Score, Vector2 Head, float HeadSize, Vector2 Hips, Vector2 AboveHead);

/// <summary>Non-maximum suppression (NMS), which leaves one detection for each head.</summary>
internal static class NonMaximumSuppression
{
    /// <summary>Merges the detections within half a head of the best into their score-weighted mean, and repeats.</summary>
    /// <returns>The likeliest first.</returns>
    public static List<(Crop Crop, float Score)> Weighted(IEnumerable<AnchorDetection> detections)
    {
        var remaining = detections.OrderByDescending(each => each.Score).ToList();
        var people = new List<(Crop, float)>();
        while (remaining is [var best, ..])
        {
            var cluster = remaining.FindAll(each => Vector2.Distance(each.Head, best.Head) <= MathF.Abs(best.HeadSize) / 2);
            Vector2 Mean(Func<AnchorDetection, Vector2> point) =>
                cluster.Aggregate(Vector2.Zero, (sum, each) => sum + point(each) * each.Score) / cluster.Sum(each => each.Score);
            people.Add((Crop.Around(Mean(each => each.Hips), Mean(each => each.AboveHead)), best.Score));
            remaining.RemoveAll(cluster.Contains);
        }

        return people;
    }
}
