using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>The ground colour of each ring around a part: what carries a hem, a belt or a sleeve's end round the back.</summary>
internal static class RingColours
{
    private const int Materials = 7;

    // Tone's units: colours this close are one cloth in different light.
    private const float SameCloth = 22;

    // Changing cloth between rings costs as much as being wrong about this many wholly seen rings.
    private const float ChangeCost = 2.2f;

    // The other limb is a good witness, but its hem may sit a little differently.
    private const float TwinWeight = 0.25f;

    /// <param name="twin">The same part on the other side, if there is one.</param>
    /// <param name="weightOfAngle">How well a place tells what lies behind.</param>
    /// <returns>Null when nothing of the part was seen.</returns>
    public static Vector3[]? Of(Sheet sheet, Sheet? twin, Func<float, float> weightOfAngle)
    {
        IEnumerable<(Vector3 Colour, float Weight)> Seen(Sheet? source, int row, float weight) => source is null || row >= source.Height
            ? []
            : Enumerable.Range(0, source.Width).Where(x => source.Seen(x, row)).Select(x => (source.Colour(x, row), weight * weightOfAngle(source.Around(x))));
        var rings = Enumerable.Range(0, sheet.Height).Select(row => Seen(sheet, row, 1).Concat(Seen(twin, row, TwinWeight)).ToArray()).ToArray();
        var all = rings.SelectMany(ring => ring).Select(sample => Tone.Of(sample.Colour)).ToArray();
        if (all.Length == 0)
            return null;

        var materials = Tone.Cluster([.. all.Where((_, index) => index % (1 + all.Length / 2000) == 0)], Materials);
        // [ring][material]: the colours that are like it, times their weights, then the weight.
        var support = Array.ConvertAll(rings, ring => Array.ConvertAll(materials, material => ring.Aggregate(Vector4.Zero, (sum, sample) =>
            sum + new Vector4(sample.Colour, 1) * (sample.Weight * Tone.Alike(material, Tone.Of(sample.Colour), SameCloth)))));
        var enough = sheet.Width / 10f;
        var path = CheapestPath(materials, sheet.Height, (row, material) => -support[row][material].W / (rings[row].Sum(sample => sample.Weight) + enough));
        return [.. path.Select((_, row) => Average(row, path, materials, support))];
    }

    /// <summary>Viterbi's algorithm: one material a ring, changing only where many rings agree.</summary>
    private static int[] CheapestPath(Vector3[] materials, int rows, Func<int, int, float> cost)
    {
        var totals = new float[materials.Length];
        var before = new int[rows, materials.Length];
        for (var row = 0; row < rows; row++)
        {
            var next = new float[materials.Length];
            for (var material = 0; material < materials.Length; material++)
            {
                float Arriving(int from) => totals[from] + (from == material ? 0 : ChangeCost);
                before[row, material] = Enumerable.Range(0, materials.Length).MinBy(Arriving);
                next[material] = Arriving(before[row, material]) + cost(row, material);
            }

            totals = next;
        }

        var path = new int[rows];
        path[^1] = Array.IndexOf(totals, totals.Min());
        for (var row = rows - 1; row > 0; row--)
            path[row - 1] = before[row, path[row]];
        return path;
    }

    /// <summary>Over nearby rings of a like material, which removes the banding of folds and keeps true edges.</summary>
    private static Vector3 Average(int row, int[] path, Vector3[] materials, Vector4[][] support)
    {
        const float ReachRows = 14;
        var sum = Vector4.Zero;
        for (var other = 0; other < path.Length; other++)
        {
            var distance = (other - row) / ReachRows;
            var nearness = 1 / (1 + distance * distance * distance * distance);
            sum += support[other][path[other]] * (nearness * Tone.Alike(materials[path[row]], materials[path[other]], SameCloth));
        }

        return sum.AsVector3() / (sum.W + 1e-20f);
    }
}
