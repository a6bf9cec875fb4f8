using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A finished sheet.</summary>
/// <param name="Colours">For every cell, seen or not.</param>
/// <param name="Trust">How far the photo's own colour may replace it, from 0 to 1.</param>
/// <param name="Gain">Takes the photo's broad light off its colours.</param>
internal sealed record PaintedChart(Grid<Label> Materials, Grid<Vector3> Colours, Grid<float> Trust, Grid<Vector3> Gain)
{
    /// <summary>Paints every sheet but the head's, each material from the cells that surely show it.</summary>
    public static Dictionary<BodyPart, PaintedChart> Of(Chart[] sheets, Outfit outfit, SkinTone skin)
    {
        var parts = sheets.AsParallel().AsOrdered().Select(sheet =>
        {
            var map = new MaterialMap(sheet, outfit);
            return (Sheet: sheet, Map: map, Pieces: MaterialRegion.Of(sheet, map.Materials).ToArray());
        }).ToArray();
        var swatches = Cloth.Swatches(parts.SelectMany(part => part.Pieces).Where(piece => piece.Material != Label.Skin));
        FilledRegion Fill(MaterialRegion piece) => piece.Material == Label.Skin ? BareSkin.Fill(piece, skin) : swatches[piece].Fill(piece);
        var paint = parts.AsParallel().Select(part => (part.Sheet.Part, Paint: Of(part.Sheet, part.Map, part.Pieces, Fill, skin)))
            .ToDictionary(pair => pair.Part, pair => pair.Paint);
        foreach (var foot in sheets.Where(sheet => sheet.Part.IsFoot()))
            FinishingTouches.CopyShoe(foot, paint[foot.Part], paint[foot.Part.Opposite()].Colours);
        return paint;
    }

    private static PaintedChart Of(Chart sheet, MaterialMap map, MaterialRegion[] pieces, Func<MaterialRegion, FilledRegion> fill, SkinTone skin)
    {
        var fillings = new (int Top, FilledRegion Filling)[ParserNetwork.Labels];
        foreach (var piece in pieces)
            fillings[(int)piece.Material] = (piece.Top, fill(piece));
        Grid<T> Joined<T>(Func<FilledRegion, Grid<T>> of) => new(sheet.Width, sheet.Height, (x, y) =>
            fillings[(int)map.Materials[x, y]] is var (top, filling) ? of(filling).Clamped(x, y - top) : default!);
        var colours = Joined(filling => filling.Colours);
        var trust = ChartTrust.Of(sheet, map, Joined(filling => filling.Typical), skin);
        if (sheet.Part == BodyPart.Torso)
            FinishingTouches.BridgeHoles(sheet, trust, colours);
        FinishingTouches.ShadeHems(map.Materials, colours);
        return new(map.Materials, colours, trust, Joined(filling => filling.Gain));
    }
}

/// <summary>A <see cref="MaterialRegion"/>, filled.</summary>
/// <param name="Typical">Where the photo looks like the material.</param>
internal sealed record FilledRegion(Grid<Vector3> Colours, Grid<bool> Typical, Grid<Vector3> Gain);
