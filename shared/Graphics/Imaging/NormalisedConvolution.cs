namespace Reenact.Graphics;

/// <summary>
/// Normalised convolution (Knutsson and Westin, 1993): a blur of the weighted values, divided by a blur of the weights. It
/// spreads known cells into unknown ones.
/// </summary>
internal static class NormalisedConvolution
{
    /// <param name="radius">Of the <see cref="BoxBlur"/>, in cells.</param>
    /// <param name="fade">Added to the divisor, so the result fades to 0 where the mean weight falls below it.</param>
    public static Grid<Vector3> NormalisedBlur(this Grid<Vector3> values, Grid<float> weights, int radius, float fade)
    {
        Grid<float> Plane(int channel) =>
            new Grid<float>(values.Width, values.Height, (x, y) => values[x, y][channel] * weights[x, y]).Blur(radius);
        var (first, second, third, total) = (Plane(0), Plane(1), Plane(2), weights.Blur(radius));
        return new(values.Width, values.Height, (x, y) =>
            new Vector3(first[x, y], second[x, y], third[x, y]) / (total[x, y] + fade));
    }
}
