using System.Numerics.Tensors;

namespace Reenact.Motion;

/// <summary>
/// Dynamic time warping (DTW) of a query against any stretch of a longer reference. Two frames match by their dot product.
/// </summary>
internal static class DynamicTimeWarping
{
    // For each frame of the query, the reference advances by half a frame to two frames.
    private const int MaxHalfFrames = 4;

    // The cost of doubling or halving the tempo for a frame. Where no match stands out, both keep their own pace.
    private const float TempoPenalty = 0.1f;

    /// <param name="query">A feature vector for each frame, of about unit length, as in the reference.</param>
    /// <returns>For each frame of the query, the matching frame of the reference, in steps of half a frame.</returns>
    public static float[] Align(float[][] query, float[][] reference)
    {
        var (costs, advances) = (new float[2 * reference.Length], new byte[query.Length, 2 * reference.Length]);
        for (var frame = 0; frame < query.Length; frame++)
        {
            for (var half = costs.Length - 1; half >= 0; half--)
            {
                var least = float.PositiveInfinity;
                for (var advance = 1; advance <= Math.Min(MaxHalfFrames, half); advance++)
                {
                    var cost = costs[half - advance] + TempoPenalty * Math.Abs(MathF.Log2(advance / 2f));
                    if (cost < least)
                        (least, advances[frame, half]) = (cost, (byte)advance);
                }

                costs[half] = least - TensorPrimitives.Dot(query[frame], reference[half / 2]);
            }
        }

        var matches = new float[query.Length];
        var matched = TensorPrimitives.IndexOfMin(costs);
        for (var frame = query.Length - 1; frame >= 0; frame--)
        {
            matches[frame] = matched / 2f;
            matched -= advances[frame, matched];
        }

        return matches;
    }
}
