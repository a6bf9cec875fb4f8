namespace Reenact.Reconstruction;

/// <summary>The Cauchy (Lorentzian) robust loss, for iteratively reweighted least squares (IRLS).</summary>
internal static class CauchyLoss
{
    /// <summary>A scale so large that the loss is in effect quadratic, for a residual that is never an outlier.</summary>
    public const float Quadratic = 1e4f;

    /// <param name="sigma">The residual's standard deviation, in its own units.</param>
    /// <param name="scale">In sigmas. A residual beyond this is an outlier, and counts for less and less.</param>
    /// <returns>The loss, and the residual's IRLS weight, which includes 1/sigma².</returns>
    public static (double Loss, float Weight) Of(float residual, float sigma, float scale)
    {
        var scaledSquare = (double)residual * residual / (sigma * sigma * scale * scale);
        return (scale * scale * Math.Log(1 + scaledSquare), (float)(1 / (sigma * sigma * (1 + scaledSquare))));
    }
}
