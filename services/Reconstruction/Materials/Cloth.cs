using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>The material regions that share a <see cref="Swatch"/>, and what they may borrow from others.</summary>
internal sealed class Cloth
{
    private readonly MaterialRegion[] _regions;
    private readonly Label _material;
    private readonly int _cells;
    private readonly Vector3 _mean;
    private readonly float _spread;

    private Cloth(MaterialRegion[] regions)
    {
        // Added to the colour spread, so that two plain cloths count as alike.
        const float SpreadOffset = 8;
        var colours = Swatch.RepresentativeColours(_regions = regions);
        (_material, _cells) = (regions[0].Material, colours.Count);
        _mean = colours.Aggregate(Vector3.Zero, Vector3.Add) / Math.Max(_cells, 1);
        _spread = SpreadOffset + colours.Sum(colour => LumaChroma.Distance(colour, _mean)) / Math.Max(_cells, 1);
    }

    public static Dictionary<MaterialRegion, Swatch> Swatches(IEnumerable<MaterialRegion> regions)
    {
        // Sleeves may be of another cloth than the body, and what the parser calls a boot may be a sock above a shoe.
        static bool IsSeparate(MaterialRegion region) =>
            region.Material == Label.Shoe ? region.Chart.Part.IsFoot() : region.Chart.Part.IsArm();
        var all = regions.GroupBy(region => (region.Material, IsSeparate(region))).Select(kind => new Cloth([.. kind])).ToArray();
        return all.AsParallel().Select(own => (Regions: own._regions, Swatch: new Swatch(own._regions, own.Borrow(all))))
            .SelectMany(cloth => cloth.Regions.Select(region => (region, cloth.Swatch))).ToArray().ToDictionary();
    }

    /// <summary>The same cloth elsewhere, whatever the parser calls it there, or a fallback if little of this shows.</summary>
    private MaterialRegion[] Borrow(Cloth[] all)
    {
        // Fewer cells (100 square centimetres on a chest, 20 elsewhere) may all be hair or a scarf that the parser has missed.
        const int FewestOnChest = 1100, FewestElsewhere = 220;
        var isChest = _regions[0].Chart.Part == BodyPart.Torso && _material is Label.Top or Label.Outer;
        var others = all.Where(other => other != this && other._cells > 0).ToArray();
        Label[] fallbackLabels = _material switch
        {
            Label.Top or Label.Outer when _cells == 0 => [_material, Label.Top, Label.Outer, Label.Skirt],
            Label.Skirt when _cells == 0 => [Label.Trousers, Label.Top, Label.Outer],
            Label.Trousers or Label.Hose when _cells == 0 => [Label.Trousers, Label.Hose],
            _ => [_material],
        };
        var fallback = fallbackLabels.SelectMany(label => others.Where(other => other._material == label)).FirstOrDefault();
        return _cells < (isChest ? FewestOnChest : FewestElsewhere) && fallback?._cells > _cells
            ? fallback._regions
            : [.. others.Where(IsLike).SelectMany(other => other._regions)];
    }

    private bool IsLike(Cloth other)
    {
        // The least match of colours and the greatest ratio of spreads, within one material and between two.
        const float OwnMatch = 0.2f, OwnRatio = 2, OtherMatch = 0.55f, OtherRatio = 1.5f;
        // Sleeves are of their garment's cloth, in whatever light, unless they clearly differ.
        var (sameColour, sameContrast) = _material == other._material ? (OwnMatch, OwnRatio) : (OtherMatch, OtherRatio);
        return _cells > 0 && _material.IsWrap() && other._material.IsWrap()
            && LumaChroma.Matches(_mean, other._mean) > sameColour
            && MathF.Max(_spread / other._spread, other._spread / _spread) < sameContrast;
    }
}
