using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A colour that tells of a ring, and how much.</summary>
internal readonly record struct Witness(Vector3 Colour, float Weight, Label Label);

/// <summary>The ground colour of each ring around a part: what carries a hem, a belt or a sleeve's end round the back.</summary>
internal static class RingColours
{
    private const int Materials = 7;

    // In the units of Tone.OfMaterial: colours this close are one cloth in different light.
    private const float SameCloth = 19;

    // Changing cloth between rings costs as much as being wrong about this many wholly seen rings. Within one
    // garment, a change is more often a patch of sun.
    private const float CostAtHem = 1.5f, CostWithinGarment = 7;

    /// <param name="rings">Each ring's witnesses, from the top.</param>
    /// <param name="enough">The weight of witnesses at which a ring is half believed.</param>
    /// <param name="hemRows">Where a top usually ends, so that a change there is a hem even if hands hid it.</param>
    /// <returns>Null when there are no witnesses at all.</returns>
    public static Vector3[]? Of(Witness[][] rings, float enough, Range hemRows = default)
    {
        var all = rings.SelectMany(ring => ring).Where(witness => witness.Weight > 0)
            .Select(witness => Tone.OfMaterial(witness.Colour)).ToArray();
        if (all.Length == 0)
            return null;

        var materials = Tone.Cluster([.. all.Where((_, index) => index % (1 + all.Length / 2000) == 0)], Materials);
        // [ring][material]: the colours that are like it, times their weights, then the weight.
        var support = Array.ConvertAll(rings, ring =>
        {
            var sums = new Vector4[Materials];
            foreach (var (colour, weight, _) in ring)
            {
                var tone = Tone.OfMaterial(colour);
                for (var material = 0; material < Materials; material++)
                    sums[material] += new Vector4(colour, 1) * (weight * Tone.Alike(materials[material], tone, SameCloth));
            }

            return sums;
        });
        var totals = Array.ConvertAll(rings, ring => ring.Sum(witness => witness.Weight) + enough);
        var hems = Hems(rings);
        var path = CheapestPath(hems, (row, material) => -support[row][material].W / totals[row]);
        Vector3[] colours = [.. path.Select((_, row) => Average(row, path, materials, support))];
        SoftenShadows(colours, row => support[row].Select(sum => sum.W / totals[row]).ToArray(), path, row =>
            hems[row] || (row >= hemRows.Start.Value && row < hemRows.End.Value));
        return colours;
    }

    /// <summary>For each ring, whether the commonest label changes near it.</summary>
    private static bool[] Hems(Witness[][] rings)
    {
        const int NearRows = 12;
        var labels = Array.ConvertAll(rings, ring =>
            ring.Length == 0 ? (Label?)null : ring.CountBy(witness => witness.Label).MaxBy(count => count.Value).Key);
        Label? Above(int row) => labels.Take(row - NearRows).LastOrDefault(label => label is not null);
        Label? Below(int row) => labels.Skip(row + NearRows).FirstOrDefault(label => label is not null);
        return [.. labels.Select((_, row) => Above(row) != Below(row))];
    }

    /// <summary>
    /// A hem shows as an edge in the photo. A change of shade alone, with no such edge, is a shadow's and is faded.
    /// </summary>
    private static void SoftenShadows(Vector3[] colours, Func<int, float[]> sharesAt, int[] path, Func<int, bool> isHem)
    {
        const int EdgeRows = 5, FadeRows = 40, CuffRows = 50;
        const float ClearEdge = 0.6f;
        foreach (
            var row in Enumerable
                .Range(1, path.Length - 1)
                .Where(row => path[row] != path[row - 1] && row + CuffRows < path.Length))
        {
            var (above, below) = (sharesAt(Math.Max(row - EdgeRows, 0)), sharesAt(Math.Min(row + EdgeRows, path.Length - 1)));
            var edge = MathF.Max(above[path[row - 1]] - below[path[row - 1]], below[path[row]] - above[path[row]]);
            if (
                edge > ClearEdge
                || isHem(row)
                || !Tone.SameHue(colours[row - 1], colours[row]))
                continue;
            var step = colours[row] - colours[row - 1];
            for (var near = Math.Max(row - FadeRows, 0); near < Math.Min(row + FadeRows, colours.Length); near++)
                colours[near] += step * (Ramp.Smooth(row - FadeRows, row + FadeRows, near) - (near < row ? 0 : 1));
        }
    }

    /// <summary>Viterbi's algorithm: one material a ring, changing only where many rings agree.</summary>
    private static int[] CheapestPath(bool[] hems, Func<int, int, float> cost)
    {
        var rows = hems.Length;
        var totals = new float[Materials];
        var before = new int[rows, Materials];
        for (var row = 0; row < rows; row++)
        {
            var (cheapest, arriving) = (
                Array.IndexOf(totals, totals.Min()), totals.Min() + (hems[row] ? CostAtHem : CostWithinGarment));
            for (var material = 0; material < Materials; material++)
            {
                before[row, material] = arriving < totals[material] ? cheapest : material;
                totals[material] = MathF.Min(arriving, totals[material]) + cost(row, material);
            }
        }

        var path = new int[rows];
        path[^1] = Array.IndexOf(totals, totals.Min());
        for (var row = rows - 1; row > 0; row--)
            path[row - 1] = before[row, path[row]];
        return path;
    }

    /// <summary>
    /// Over nearby rings of a like material, which removes the banding of folds and shadows and keeps true edges.
    /// </summary>
    private static Vector3 Average(int row, int[] path, Vector3[] materials, Vector4[][] support)
    {
        const float ReachRows = 24;
        var sum = Vector4.Zero;
        for (var other = 0; other < path.Length; other++)
        {
            var distance = (other - row) / ReachRows;
            var sameCloth = Ramp.Smooth(
                1.7f * SameCloth,
                1.2f * SameCloth,
                Vector3.Distance(materials[path[row]], materials[path[other]]));
            sum += support[other][path[other]] * (sameCloth / (1 + distance * distance * distance * distance));
        }

        return sum.AsVector3() / (sum.W + 1e-20f);
    }
}
