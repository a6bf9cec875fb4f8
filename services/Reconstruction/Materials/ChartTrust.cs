using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Which of a chart's cells may keep the photo's colour. The parser misses straps, locks of hair and the edges of bags, so a
/// patch that is unlike its material is rejected. The exceptions are logos, which lie within the cloth, and pockets, collars and
/// plackets, which are alike on both sides of the body.
/// </summary>
internal static class ChartTrust
{
    // In cells of 3 mm: how far a foreign thing's fringe and shadow reach, and how far the fit may be from symmetric.
    private const int FringeCells = 3, SymmetryCells = 9;

    // A logo has at most this fraction of its rim on what was not seen, and fills at least this fraction of its bounding box.
    private const float OpenRim = 0.08f, Compact = 0.25f;

    // A single logo is accepted only on the chest. This many are a scattered print.
    private const int LeastMotifs = 4;

    // Hands in pockets are on both sides too, and are at least this like skin.
    private const float InPockets = 0.2f;

    // A speck is too small to be noticed. A scrap that is left among foreign things is more of the same.
    private const int SpeckCells = 6, ScrapCells = 150;

    // 150 square centimetres. The parser does not miss a thing so large on a chest, so it is a panel or a picture.
    private const int PanelCells = 1600;

    /// <param name="typical">The cells that look like their material.</param>
    /// <returns>From 0 to 1.</returns>
    public static Grid<float> Of(Chart chart, MaterialMap map, Grid<bool> typical, SkinTone skin)
    {
        // Trust rises over this range of the fraction of kept cells within the radius.
        const float AtEdge = 0.55f, Within = 0.95f;
        const int RadiusCells = 2;
        var materials = map.Materials;
        var seen = new Grid<bool>(chart.Width, chart.Height, (x, y) => chart.Confidence[x, y] > 0
            && (map.Allowed(x, y).Has(chart.Labels[x, y])
                || (typical[x, y] && chart.Labels[x, y] != Label.Skin && materials[x, y] is not (Label.Skin or Label.Shoe))));
        var outliers = new Grid<bool>(chart.Width, chart.Height, (x, y) => seen[x, y] && !typical[x, y]);
        var toForeign = Foreign(chart, outliers, seen, skin, map.Rows).DistanceTo();
        var kept = new Grid<bool>(chart.Width, chart.Height, (x, y) => seen[x, y] && toForeign[x, y] > FringeCells);
        var (islands, areas) = kept.LabelComponents();
        return new Grid<float>(chart.Width, chart.Height, (x, y) => kept[x, y] && areas[islands[x, y]] >= ScrapCells ? 1 : 0)
            .Blur(RadiusCells).Map(share => Easing.SmoothStep(AtEdge, Within, share));
    }

    private static Grid<bool> Foreign(Chart chart, Grid<bool> outliers, Grid<bool> seen, SkinTone skin, BodyRows rows)
    {
        // A cell is mirrored unless outliers are this many times sparser on the other side of the body.
        const float Sparser = 3;

        // A rim is open if the cell this far beyond it was not seen.
        const int BeyondCells = 2;
        var (components, sizes) = outliers.LabelComponents();
        var (patches, density) = (new Patch[sizes.Count], outliers.Map(isOutlier => isOutlier ? 1f : 0).Blur(SymmetryCells));
        for (var y = 0; y < chart.Height; y++)
        {
            for (var x = 0; x < chart.Width; x++)
            {
                if (!outliers[x, y])
                    continue;
                ref var patch = ref patches[components[x, y]];
                (patch.Low, patch.High) = patch.Cells++ == 0
                    ? (new(x, y), new(x + 1, y + 1))
                    : (Vector2.Min(patch.Low, new(x, y)), Vector2.Max(patch.High, new(x + 1, y + 1)));
                patch.LikeSkin += skin.Similarity(chart.Colours[x, y]);
                patch.Mirrored += density[chart.Width - 1 - x, y] > density[x, y] / Sparser ? 1 : 0;
                foreach (var (across, down) in (ReadOnlySpan<(int, int)>)[(-1, 0), (1, 0), (0, -1), (0, 1)])
                {
                    if (outliers.Clamped(x + across, y + down))
                        continue;
                    patch.Rim++;
                    patch.Open += seen.Clamped(x + BeyondCells * across, y + BeyondCells * down) ? 0 : 1;
                }
            }
        }

        var isScattered = patches.Count(patch => patch.Cells > SpeckCells && patch.IsLogo) >= LeastMotifs;
        bool Belongs(Patch patch) => patch.Cells <= SpeckCells || chart.Part.IsFoot() || chart.Part switch
        {
            BodyPart.Torso or BodyPart.Skirt when patch.Cells > PanelCells
                && (patch.Low.Y < (rows.Armpits + rows.Belt) / 2 || patch.IsLogo) => true,
            // Only a neckline is skin.
            _ when patch.LikeSkin > InPockets * patch.Cells && (chart.Part != BodyPart.Torso || patch.Low.Y > rows.Armpits) =>
                false,
            _ when patch.IsLogo && isScattered => true,
            BodyPart.Torso => patch.Mirrored > patch.Cells / 2 || (patch.IsLogo && patch.High.Y < rows.Belt),
            _ => false,
        };
        var isForeign = Array.ConvertAll(patches, patch => !Belongs(patch));
        return components.Map(component => isForeign[component]);
    }

    /// <summary>A connected component of outliers.</summary>
    /// <param name="Rim">Its perimeter, in cells' sides.</param>
    /// <param name="Open">How much of the rim borders on what was not seen.</param>
    /// <param name="Mirrored">How many of its cells have outliers on the other side of the body too.</param>
    private record struct Patch(int Cells, int Rim, int Open, int Mirrored, float LikeSkin, Vector2 Low, Vector2 High)
    {
        public readonly bool IsLogo => Open <= OpenRim * Rim && Cells >= Compact * (High - Low).X * (High - Low).Y;
    }
}
