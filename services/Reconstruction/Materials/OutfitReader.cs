using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Decides an <see cref="Outfit"/> from the labels on a body's charts.</summary>
internal static class OutfitReader
{
    // A row with fewer seen cells than this counts for less than half.
    private const float FewCells = 12;

    /// <summary>Corrects the charts' labels of the top and the outer layer as it goes.</summary>
    public static Outfit Read(IReadOnlyCollection<Chart> charts, BodyRows rows, Hem? wrap)
    {
        // An outer layer is at least this much of the cloth on the sleeves or the torso. Less is a strap, or a parsing error.
        const float LeastOuter = 0.33f, LeastCells = 480;

        // A score of LumaChroma.Matches.
        const float SameCloth = 0.85f;

        // Rows. What ends within 4 cm of the shoulder joint is an armhole's edge.
        const int ShortestSleeve = 30;

        // An arm that is hidden or badly fitted takes the torso's labels, so skin on either arm counts for more than cloth.
        const float BareArm = 1.7f;
        var (arms, trunk) = (charts.Where(chart => chart.Part.IsArm()), charts.Where(chart => chart.Part.IsTrunk()));
        static float Cells(IEnumerable<Chart> some, Label label) => some.Sum(chart => chart.Labels.Cells.AsSpan().Count(label));
        var hasOuter = wrap is { Garment: Garment.Coat, IsOpen: true } || ((IEnumerable<Chart>[])[arms, trunk]).Any(some =>
            Cells(some, Label.Outer) > LeastOuter * (Cells(some, Label.Outer) + Cells(some, Label.Top)) + LeastCells);
        // Between two layers of one colour the parser draws borders by chance, so the sleeves decide for both.
        var isOneCloth = hasOuter && wrap?.Garment != Garment.Coat && Dominant(charts, Label.Outer) is { } outer
            && Dominant(charts, Label.Top) is { } top && LumaChroma.Matches(outer, top) > SameCloth;
        hasOuter &= !isOneCloth || Cells(arms, Label.Outer) > Cells(arms, Label.Top);
        if (!hasOuter || isOneCloth)
        {
            foreach (var chart in charts)
                chart.Labels.Cells.AsSpan().Replace(hasOuter ? Label.Top : Label.Outer, hasOuter ? Label.Outer : Label.Top);
        }

        var outerEnd = !hasOuter ? 0 : wrap?.Garment == Garment.Coat ? rows.Hem : JacketEnd(trunk, rows);
        var closed = wrap is { IsOpen: false };
        var lower = wrap?.Garment == Garment.Skirt || Cells(trunk, Label.Skirt) > Cells(trunk, Label.Trousers)
            ? Label.Skirt : Label.Trousers;
        var legs = closed ? rows.Hem : rows.Crotch;
        // A neckline does not go round the back, as bare shoulders do.
        bool IsUnderLayer(Label label, float around, int row) => label is not (Label.Outer or Label.Scarf)
            && !(label == Label.Skin && row < rows.Armpits && MathF.Abs(around) < Outfit.NecklineRadians);
        // In rows. Under a hem, the shadow on the thighs is often taken for trousers.
        const float RareBandCost = 22, HoseCost = RareBandCost / 3;

        // The fraction of a row that each must win by. Skin on the waist is often a hand, so it needs the most.
        const float ShouldersMargin = 0.2f, MidriffMargin = 0.55f, BeltMargin = 0.05f;
        BandState[] body =
        [
            new(Label.Skin, ..rows.Armpits, Margin: ShouldersMargin),
            new(Label.Top, ..(wrap is null ? rows.LongestTop : rows.Hem), ..rows.Belt),
            new(Label.Skin, ..rows.Belt, Margin: MidriffMargin),
            new(Label.Belt, rows.Armpits..rows.Crotch, Margin: BeltMargin),
            new(lower, rows.Armpits..(closed ? rows.Hem : 0), rows.Belt..),
            new(Label.Trousers, (closed ? rows.Hem : rows.Armpits)..rows.Ankles, ..rows.Ankles,
                EntryCost: closed ? RareBandCost : BandState.UsualEntryCost),
            new(Label.Skin, legs..rows.ShoeRim),
            new(Label.Hose, legs..rows.ShoeRim, EntryCost: HoseCost),
            new(Label.Shoe, Math.Max(legs, rows.LongestTop).., rows.Ankles..),
        ];
        BandState[] sleeve =
            [new(Label.Outer, hasOuter ? .. : ..0, ..), new(Label.Top, .., hasOuter ? ..0 : ..), new(Label.Skin, ..)];
        // The inside of an upper arm lies against the torso, and often takes its label.
        bool IsOutside(Label _, float around, int row) => around > 0 || row > 2 * ShortestSleeve;
        var sleeves = BandSegmentation.Viterbi(Array.ConvertAll(LabelFractions(arms, IsOutside), row =>
            row.Select((share, label) => label == (int)Label.Skin ? BareArm * share : share).ToArray()), sleeve);
        var opening = OpeningOf(charts.First(chart => chart.Part == BodyPart.Torso), rows);
        return new(rows, wrap, BandSegmentation.Viterbi(LabelFractions(trunk, IsUnderLayer), body),
            sleeves.At(ShortestSleeve) == Label.Skin ? sleeves[^1..] : sleeves, outerEnd, opening)
        {
            ScarfEnd = Cells(trunk, Label.Scarf) > 2 * LeastCells ? rows.Armpits / 2 : 0,
        };
    }

    private static Vector3? Dominant(IEnumerable<Chart> charts, Label label) =>
        charts.SelectMany(chart => chart.SeenWhere((x, y) => chart.Labels[x, y] == label)).ToList() is [_, ..] seen
            ? LumaChroma.Dominant(seen) : null;

    private static int JacketEnd(IEnumerable<Chart> trunk, BodyRows rows)
    {
        // An open jacket shows only at the sides, where the arms hide much of it. So only the flanks count as evidence against
        // it, and without any evidence it reaches the hips.
        const float Share = 0.3f, Prior = 0.04f;

        // The slope of a row's score. It is capped, so that a partly open row counts as much as a closed one.
        const float Steepness = 2;
        var fractions = LabelFractions(trunk, (label, around, _) =>
            label == Label.Outer || MathF.Abs(around) > Outfit.NecklineRadians);
        var shortest = rows.Belt - 2 * Outfit.Slack;
        var scores = fractions[shortest..Math.Max(rows.Hem, rows.LongestTop)].Select((row, index) =>
            MathF.Min(Steepness * (row[(int)Label.Outer] - Share * row.Sum()), Share)
            + (shortest + index < rows.Belt + Outfit.Slack / 2 ? Prior : -Prior));
        return shortest + BandSegmentation.BestEnd(scores);
    }

    private static Vector2[] OpeningOf(Chart torso, BodyRows rows)
    {
        // About 8 cm, which bridges an arm across the chest.
        const int SmoothingRows = 26;

        // A row's weight is this power of the share of its front that is seen, so a partly hidden one counts for little.
        const float WholePower = 4;
        var seen = new Grid<Vector4>(1, torso.Height, (_, y) =>
        {
            var front = Enumerable.Range(0, torso.Width)
                .Where(x => Outfit.IsInFront(torso.Around(x)) && torso.Labels[x, y] != Label.Scene).ToArray();
            var under = front.Where(x => torso.Labels[x, y] != Label.Outer).Select(torso.Around).ToArray();
            var whole = MathF.Pow(front.Length * MathF.PI / (Outfit.WidestOpening * torso.Width), WholePower);
            return new(under.DefaultIfEmpty().Average(), under.Length * MathF.PI / torso.Width, 0, whole);
        });
        var smooth = seen.Map(row => row.AsVector3()).NormalisedBlur(seen.Map(row => row.W), SmoothingRows, fade: 1e-4f);
        var opening = Array.ConvertAll(smooth.Cells, row => row.AsVector2());
        // Above the chest, where hair often hides it, an opening only widens.
        for (var row = rows.Armpits + Outfit.Slack; row >= 0; row--)
            opening[row].Y = MathF.Max(opening[row].Y, opening[row + 1].Y);
        return opening;
    }

    /// <returns>[row][label]: its share of the row's seen cells that have a counted label.</returns>
    private static float[][] LabelFractions(IEnumerable<Chart> charts, Func<Label, float, int, bool>? counted = null)
    {
        var counts = Array.ConvertAll(
            new int[charts.Max(chart => chart.FirstRow + chart.Height)], _ => new float[ParserNetwork.Labels]);
        foreach (var chart in charts)
        {
            for (var cell = 0; cell < chart.Labels.Cells.Length; cell++)
            {
                var (label, row) = (chart.Labels.Cells[cell], chart.FirstRow + cell / chart.Width);
                if (label != Label.Scene && counted?.Invoke(label, chart.Around(cell % chart.Width), row) != false)
                    counts[row][(int)label]++;
            }
        }

        return Array.ConvertAll(counts, row =>
            row.Sum() is var all ? Array.ConvertAll(row, count => count / (all + FewCells)) : []);
    }
}
