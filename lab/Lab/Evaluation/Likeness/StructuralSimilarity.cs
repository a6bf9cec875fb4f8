using Reenact.Graphics;
using SixLabors.ImageSharp;

namespace Reenact.Lab;

/// <summary>The structural similarity index (SSIM) of Wang et al., 2004, on luma from 0 to 255.</summary>
internal static class StructuralSimilarity
{
    // Gives a nearly Gaussian window, 9 pixels wide.
    private const int BlurRadius = 2;

    // The paper's constants, which keep the ratio stable where a picture is dark or flat.
    private const float C1 = 0.01f * 255 * 0.01f * 255;
    private const float C2 = 0.03f * 255 * 0.03f * 255;

    /// <param name="box">In pixels, the same in both pictures.</param>
    /// <returns>The mean over the box.</returns>
    public static double Of(Picture first, Picture second, Rectangle box)
    {
        Grid<float> Luma(Picture picture) =>
            new(box.Width, box.Height, (x, y) => Colours.Luma(picture[box.X + x, box.Y + y].Rgb()));
        float[] MeanProduct(Grid<float> one, Grid<float> other) =>
            new Grid<float>(box.Width, box.Height, (x, y) => one[x, y] * other[x, y]).Blur(BlurRadius).Cells;

        var (a, b) = (Luma(first), Luma(second));
        var (meansA, meansB) = (a.Blur(BlurRadius).Cells, b.Blur(BlurRadius).Cells);
        var (squaresA, squaresB, products) = (MeanProduct(a, a), MeanProduct(b, b), MeanProduct(a, b));
        return Enumerable.Range(0, products.Length).Average(cell =>
        {
            var productOfMeans = meansA[cell] * meansB[cell];
            var squaredMeans = meansA[cell] * meansA[cell] + meansB[cell] * meansB[cell];
            var covariance = products[cell] - productOfMeans;
            var variances = squaresA[cell] + squaresB[cell] - squaredMeans;
            return (2 * productOfMeans + C1) * (2 * covariance + C2) / ((squaredMeans + C1) * (variances + C2));
        });
    }
}
