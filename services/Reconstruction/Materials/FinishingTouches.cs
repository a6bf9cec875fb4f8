using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>What is added to a chart's synthesised colours once each material is inpainted. All work in place.</summary>
internal static class FinishingTouches
{
    /// <summary>Each layer casts a thin shadow on the one under it, without which like colours merge into a bodysuit.</summary>
    public static void ShadeHems(Grid<Label> materials, Grid<Vector3> colours)
    {
        // The shadow is 15 mm long, and darkens by this share where it begins.
        const int ReachCells = 5;
        const float Depth = 0.35f;
        Label[] upwards = [Label.Skin, Label.Hose, Label.Shoe, Label.Trousers, Label.Top, Label.Belt, Label.Outer, Label.Scarf];
        // A top and a skirt may be one dress.
        var layers = materials.Map(material => Array.IndexOf(upwards, material == Label.Skirt ? Label.Top : material));
        for (var y = 0; y < layers.Height; y++)
        {
            for (var x = 0; x < layers.Width; x++)
            {
                var (own, step) = (layers[x, y], 1);
                while (step <= ReachCells && layers.Clamped(x, y - step) <= own
                    && layers.Clamped(x - step / 2, y) <= own && layers.Clamped(x + step / 2, y) <= own)
                    step++;
                colours[x, y] *= 1 - Depth * (ReachCells + 1 - step) / ReachCells;
            }
        }
    }

    /// <summary>Shoes come in pairs, so what shows of the other one is the best guess at this.</summary>
    public static void CopyShoe(Chart other, PaintedChart painted, Grid<Vector3> colours)
    {
        for (var y = 0; y < Math.Min(colours.Height, other.Height); y++)
        {
            for (var x = 0; x < colours.Width; x++)
            {
                var weight = other.Confidence[x, y] * painted.Trust[x, y];
                colours[x, y] = Vector3.Lerp(colours[x, y], other.Colours[x, y] * painted.Gain[x, y], weight);
            }
        }
    }

    /// <summary>
    /// Carries what runs down the cloth, such as a tie or a zip, through a hole that an arm or a strap has left.
    /// </summary>
    public static void BridgeHoles(Chart chart, Grid<float> trust, Grid<Vector3> colours)
    {
        // A hole's own edge lies in shadow, so the colour is taken this many cells past it.
        const int TallestHole = 70, Past = 5;

        // A bridge fades in over this range of how much better its two ends match each other than the synthesised colours.
        const float Faint = 0.3f, Distinct = 0.7f;

        // The ends are blurred over this radius, or their noise would be drawn out into streaks.
        const int SmoothingCells = 1;
        var smooth = chart.Colours.NormalisedBlur(trust, SmoothingCells, fade: 1e-4f);
        for (var x = 0; x < chart.Width; x++)
        {
            var rows = Enumerable.Range(0, chart.Height).Where(y => trust[x, y] > Chart.Sure && chart.Seen(x, y)).ToArray();
            for (var index = Past; index + Past + 1 < rows.Length; index++)
            {
                var (above, below) = (rows[index], rows[index + 1]);
                if (below - above is 1 or > TallestHole)
                    continue;
                var (top, bottom) = (rows[index - Past], rows[index + Past + 1]);
                var endsMatch = LumaChroma.Matches(smooth[x, top], smooth[x, bottom]);
                var synthesisedMatch = MathF.Max(
                    LumaChroma.Matches(chart.Colours[x, top], colours[x, top]),
                    LumaChroma.Matches(chart.Colours[x, bottom], colours[x, bottom]));
                var strength = Easing.SmoothStep(Faint, Distinct, endsMatch - synthesisedMatch);
                for (var y = top; y <= bottom; y++)
                {
                    var bridge = Vector3.Lerp(smooth[x, top], smooth[x, bottom], (y - top) / (float)(bottom - top));
                    colours[x, y] = Vector3.Lerp(colours[x, y], bridge, strength);
                }
            }
        }
    }
}
