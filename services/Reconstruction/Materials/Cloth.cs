using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>The pieces that share a <see cref="Swatch"/>, and what they may borrow from others.</summary>
internal sealed class Cloth
{
    private readonly MaterialRegion[] _pieces;
    private readonly Label _material;
    private readonly int _cells;
    private readonly Vector3 _mean;
    private readonly float _spread;

    private Cloth(MaterialRegion[] pieces)
    {
        // Added to a spread, so that two calm cloths count as alike.
        const float Calm = 8;
        var colours = Swatch.Telling(_pieces = pieces);
        (_material, _cells) = (pieces[0].Material, colours.Count);
        _mean = colours.Aggregate(Vector3.Zero, Vector3.Add) / Math.Max(_cells, 1);
        _spread = Calm + colours.Sum(colour => LumaChroma.Distance(colour, _mean)) / Math.Max(_cells, 1);
    }

    public static Dictionary<MaterialRegion, Swatch> Swatches(IEnumerable<MaterialRegion> pieces)
    {
        // Sleeves may be of another cloth than the body, and what the parser calls a boot may be a sock above a shoe.
        static bool IsApart(MaterialRegion piece) => piece.Material == Label.Shoe ? piece.Sheet.Part.IsFoot() : piece.Sheet.Part.IsArm();
        var all = pieces.GroupBy(piece => (piece.Material, IsApart(piece))).Select(kind => new Cloth([.. kind])).ToArray();
        return all.AsParallel().Select(own => (Regions: own._pieces, Swatch: new Swatch(own._pieces, own.Borrow(all))))
            .SelectMany(cloth => cloth.Regions.Select(piece => (piece, cloth.Swatch))).ToArray().ToDictionary();
    }

    /// <summary>The same cloth elsewhere, whatever the parser calls it there, or a stand-in if little of this shows.</summary>
    private MaterialRegion[] Borrow(Cloth[] all)
    {
        // So few cells may all be a lock of hair or a scarf that the parser has missed: 100 square centimetres, or 20.
        var sliver = _pieces[0].Sheet.Part == BodyPart.Torso && _material is Label.Top or Label.Outer ? 1100 : 220;
        var others = all.Where(other => other != this && other._cells > 0).ToArray();
        Label[] standIns = _material switch
        {
            Label.Top or Label.Outer when _cells == 0 => [_material, Label.Top, Label.Outer, Label.Skirt],
            Label.Skirt when _cells == 0 => [Label.Trousers, Label.Top, Label.Outer],
            Label.Trousers or Label.Hose when _cells == 0 => [Label.Trousers, Label.Hose],
            _ => [_material],
        };
        var standIn = standIns.SelectMany(label => others.Where(other => other._material == label)).FirstOrDefault();
        return (_cells < sliver && standIn?._cells > _cells)
            ? standIn._pieces : [.. others.Where(IsLike).SelectMany(other => other._pieces)];
    }

    private bool IsLike(Cloth other)
    {
        // Sleeves are of their garment's cloth, in whatever light, unless they clearly differ.
        var (sameColour, sameContrast) = _material == other._material ? (0.2f, 2) : (0.55f, 1.5f);
        return _cells > 0 && _material.IsWrap() && other._material.IsWrap() && LumaChroma.Matches(_mean, other._mean) > sameColour
            && MathF.Max(_spread / other._spread, other._spread / _spread) < sameContrast;
    }
}
