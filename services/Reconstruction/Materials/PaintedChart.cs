using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A chart whose unseen cells have been inpainted.</summary>
/// <param name="Colours">For every cell, seen or not.</param>
/// <param name="Trust">How far the photo's own colour may replace it, from 0 to 1.</param>
/// <param name="Gain">Removes the photo's low-frequency light from its colours (delighting).</param>
internal sealed record PaintedChart(Grid<Label> Materials, Grid<Vector3> Colours, Grid<float> Trust, Grid<Vector3> Gain)
{
    /// <summary>Inpaints every chart but the head's, each material from the cells that surely show it.</summary>
    public static Dictionary<BodyPart, PaintedChart> Of(Chart[] charts, Outfit outfit, SkinTone skin)
    {
        var parts = charts.AsParallel().AsOrdered().Select(chart =>
        {
            var map = new MaterialMap(chart, outfit);
            return (Chart: chart, Map: map, Regions: MaterialRegion.Of(chart, map.Materials).ToArray());
        }).ToArray();
        var swatches = Cloth.Swatches(parts.SelectMany(part => part.Regions).Where(region => region.Material != Label.Skin));
        InpaintedRegion Inpaint(MaterialRegion region) =>
            region.Material == Label.Skin ? BareSkin.Inpaint(region, skin) : swatches[region].Inpaint(region);
        var painted = parts.AsParallel()
            .Select(part => (part.Chart.Part, Painted: Of(part.Chart, part.Map, part.Regions, Inpaint, skin)))
            .ToDictionary(pair => pair.Part, pair => pair.Painted);
        foreach (var foot in charts.Where(chart => chart.Part.IsFoot()))
            FinishingTouches.CopyShoe(foot, painted[foot.Part], painted[foot.Part.Opposite()].Colours);
        return painted;
    }

    private static PaintedChart Of(
        Chart chart, MaterialMap map, MaterialRegion[] regions, Func<MaterialRegion, InpaintedRegion> inpaint, SkinTone skin)
    {
        var inpainted = new (int Top, InpaintedRegion Filled)[ParserNetwork.Labels];
        foreach (var region in regions)
            inpainted[(int)region.Material] = (region.Top, inpaint(region));
        Grid<T> Joined<T>(Func<InpaintedRegion, Grid<T>> of) => new(chart.Width, chart.Height, (x, y) =>
            inpainted[(int)map.Materials[x, y]] is var (top, filled) ? of(filled).Clamped(x, y - top) : default!);
        var colours = Joined(filled => filled.Colours);
        var trust = ChartTrust.Of(chart, map, Joined(filled => filled.Typical), skin);
        if (chart.Part == BodyPart.Torso)
            FinishingTouches.BridgeHoles(chart, trust, colours);
        FinishingTouches.ShadeHems(map.Materials, colours);
        return new(map.Materials, colours, trust, Joined(filled => filled.Gain));
    }
}

/// <summary>A <see cref="MaterialRegion"/>, inpainted.</summary>
/// <param name="Typical">Where the photo looks like the material.</param>
internal sealed record InpaintedRegion(Grid<Vector3> Colours, Grid<bool> Typical, Grid<Vector3> Gain);
