using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>A material that goes round a part of the body, down to a row.</summary>
internal readonly record struct Band(Label Material, int End);

/// <summary>A material that may form a band: one state of the Viterbi algorithm.</summary>
/// <param name="Rows">Where it can be.</param>
/// <param name="Usual">Where it is taken to be if the photo says nothing.</param>
/// <param name="Margin">The fraction of a row that it must win by.</param>
/// <param name="EntryCost">The cost of a transition into it, in rows' worth of evidence.</param>
internal readonly record struct BandState(
    Label Material, Range Rows, Range Usual = default, float Margin = 0, float EntryCost = BandState.UsualEntryCost)
{
    /// <summary>Keeps a stray row or two from forming a band.</summary>
    public const float UsualEntryCost = 2;
}

/// <summary>
/// Segments rows of labels into bands that come in a known order, by the Viterbi algorithm on a left-to-right chain of states.
/// </summary>
internal static class BandSegmentation
{
    // In rows' worth of evidence: a row's bonus for the usual material, and its penalty for an impossible one.
    private const float Prior = 0.02f, Impossible = 100;

    /// <param name="fractions">[row][label]: how much of the row has it, from 0 to 1.</param>
    /// <param name="order">From the top down. Any may be left out.</param>
    public static Band[] Viterbi(float[][] fractions, BandState[] order)
    {
        var (scores, backPointers) = (new float[order.Length], new int[fractions.Length, order.Length]);
        for (var row = 0; row < fractions.Length; row++)
        {
            for (var state = order.Length - 1; state >= 0; state--)
            {
                var (material, rows, usual, margin, entryCost) = order[state];
                float From(int earlier) => scores[earlier] - (earlier == state ? 0 : entryCost);
                backPointers[row, state] = Enumerable.Range(0, state + 1).MaxBy(From);
                scores[state] = From(backPointers[row, state]) + fractions[row][(int)material] - margin
                    + (Contains(usual, row) ? Prior : 0) - (Contains(rows, row) ? 0 : Impossible);
            }
        }

        var bands = new List<Band>();
        var last = Array.IndexOf(scores, scores.Max());
        for (var (row, state) = (fractions.Length - 1, last); row >= 0; state = backPointers[row--, state])
        {
            if (bands.Count == 0 || bands[0].Material != order[state].Material)
                bands.Insert(0, new(order[state].Material, row + 1));
        }

        return [.. bands];
    }

    /// <summary>The last band goes on past its end.</summary>
    public static Label At(this Band[] bands, int row) => bands.FirstOrDefault(band => row < band.End, bands[^1]).Material;

    /// <summary>The length of the prefix of rows whose scores have the highest sum.</summary>
    public static int BestEnd(IEnumerable<float> scores)
    {
        var (sum, best, end) = (0f, 0f, 0);
        foreach (var (row, score) in scores.Index())
        {
            if ((sum += score) > best)
                (best, end) = (sum, row + 1);
        }

        return end;
    }

    private static bool Contains(Range rows, int row) => row >= rows.Start.Value && (rows.End.IsFromEnd || row < rows.End.Value);
}
