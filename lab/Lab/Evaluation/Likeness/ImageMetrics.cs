using Reenact.Graphics;

namespace Reenact.Lab;

/// <summary>How alike two pictures of one size are.</summary>
internal static class ImageMetrics
{
    /// <summary>The mean squared error (MSE) over red, green and blue, from 0 to 255, in the pixels that count.</summary>
    public static double MeanSquaredError(Picture first, Picture second, Func<int, int, bool> counts)
    {
        var (sum, count) = (0.0, 0);
        for (var y = 0; y < first.Height; y++)
        {
            for (var x = 0; x < first.Width; x++)
            {
                if (counts(x, y))
                    (sum, count) = (sum + Vector3.DistanceSquared(first[x, y].Rgb(), second[x, y].Rgb()), count + 3);
            }
        }

        return sum / count;
    }

    /// <summary>The peak signal-to-noise ratio (PSNR), in decibels.</summary>
    public static double Psnr(double meanSquaredError) => 10 * Math.Log10(255 * 255 / meanSquaredError);
}
