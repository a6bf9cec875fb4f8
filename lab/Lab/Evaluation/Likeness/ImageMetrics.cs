using Reenact.Graphics;
using SixLabors.ImageSharp;

namespace Reenact.Lab;

/// <summary>How alike two pictures of one size are.</summary>
internal static class ImageMetrics
{
    /// <summary>The mean over red, green and blue, from 0 to 255, in the pixels that count.</summary>
    public static double SquaredError(Picture first, Picture second, Func<int, int, bool> counts)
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

    public static double Psnr(double squaredError) => 10 * Math.Log10(255 * 255 / squaredError);

    /// <summary>The mean SSIM (Wang et al., 2004) of the luma in a box, with a bell-shaped window of 9 pixels.</summary>
    public static double Ssim(Picture first, Picture second, Rectangle box)
    {
        const int Radius = 2;
        const float Dark = 0.01f * 255 * 0.01f * 255, Flat = 0.03f * 255 * 0.03f * 255;
        Grid<float> Luma(Picture picture) =>
            new(box.Width, box.Height, (x, y) => Colours.Luma(picture[box.X + x, box.Y + y].Rgb()));
        float[] MeanProduct(Grid<float> one, Grid<float> other) =>
            new Grid<float>(box.Width, box.Height, (x, y) => one[x, y] * other[x, y]).Blur(Radius).Cells;
        var (a, b) = (Luma(first), Luma(second));
        var (meansA, meansB) = (a.Blur(Radius).Cells, b.Blur(Radius).Cells);
        var (squaresA, squaresB, products) = (MeanProduct(a, a), MeanProduct(b, b), MeanProduct(a, b));
        return Enumerable.Range(0, products.Length).Average(cell =>
        {
            var (both, each) = (meansA[cell] * meansB[cell], meansA[cell] * meansA[cell] + meansB[cell] * meansB[cell]);
            return (2 * both + Dark) * (2 * (products[cell] - both) + Flat)
                / ((each + Dark) * (squaresA[cell] + squaresB[cell] - each + Flat));
        });
    }
}
