using System.Numerics.Tensors;
using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction;

/// <summary>
/// Joint bilateral upsampling (JBU: Kopf et al., 2007). A pixel takes most from the nearby coarse cells whose colour in the guide
/// image is like its own, so borders land on the guide's edges.
/// </summary>
/// <param name="guide">The full-size picture, in sRGB from 0 to 255.</param>
/// <param name="stride">The guide's pixels to a coarse cell, each way.</param>
internal sealed class JointBilateralUpsampling(FeatureMap coarse, Grid<Vector3> guide, int stride)
{
    // The width of the range kernel, in LumaChroma's units.
    private const float ColourSpread = 14;

    // The cells that are read, each way. The parser's borders are good to about a cell.
    private const int Taps = 4;

    private readonly Grid<Vector3> _coarseGuide = new(coarse.Width, coarse.Height, (x, y) =>
        LumaChroma.Of(guide.Sample(new Vector2(x + 0.5f, y + 0.5f) * stride)));

    /// <param name="sum">Gets a weighted sum of each channel at the pixel. It is above 0, and not normalised.</param>
    public void Sample(int x, int y, Span<float> sum)
    {
        var (at, colour) = (new Vector2(x + 0.5f, y + 0.5f) / stride, LumaChroma.Of(guide[x, y]));
        sum.Fill(1e-12f);
        for (var tap = 0; tap < Taps * Taps; tap++)
        {
            var cell = Vector2.Round(at) + new Vector2(tap % Taps, tap / Taps) - new Vector2((Taps - 1) / 2f);
            var unlike = 1 + Vector3.DistanceSquared(colour, _coarseGuide.At(cell)) / (ColourSpread * ColourSpread);
            var values = coarse[Math.Clamp((int)cell.X, 0, coarse.Width - 1), Math.Clamp((int)cell.Y, 0, coarse.Height - 1)];
            TensorPrimitives.MultiplyAdd(values, 1 / (unlike * unlike * (1 + Vector2.DistanceSquared(cell, at))), sum, sum);
        }
    }
}
