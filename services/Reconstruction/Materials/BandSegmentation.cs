using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>A material that goes round a part of the body, down to a row.</summary>
internal readonly record struct Band(Label Material, int End);

/// <summary>A material that may form a band.</summary>
/// <param name="Rows">Where it can be.</param>
/// <param name="Usual">Where it is taken to be if the photo says nothing.</param>
/// <param name="Doubt">The share of a row that it must win by.</param>
/// <param name="Price">What a band of it must earn, in rows' worth of evidence.</param>
internal readonly record struct Layering(Label Material, Range Rows, Range Usual = default, float Doubt = 0, float Price = 2);

/// <summary>Parts rows of labels into bands that come in a known order (the Viterbi algorithm).</summary>
internal static class BandSegmentation
{
    // In rows' worth of evidence: a row's pull towards the usual, and the price of the impossible.
    private const float Habit = 0.02f, Impossible = 100;

    /// <param name="shares">[row][label]: how much of the row has it, from 0 to 1.</param>
    /// <param name="order">From the top down. Any may be left out.</param>
    public static Band[] Fit(float[][] shares, Layering[] order)
    {
        var (scores, before) = (new float[order.Length], new int[shares.Length, order.Length]);
        for (var row = 0; row < shares.Length; row++)
        {
            for (var state = order.Length - 1; state >= 0; state--)
            {
                var (material, rows, usual, doubt, price) = order[state];
                float From(int earlier) => scores[earlier] - (earlier == state ? 0 : price);
                before[row, state] = Enumerable.Range(0, state + 1).MaxBy(From);
                scores[state] = From(before[row, state]) + shares[row][(int)material] - doubt
                    + (Holds(usual, row) ? Habit : 0) - (Holds(rows, row) ? 0 : Impossible);
            }
        }

        var bands = new List<Band>();
        for (var (row, state) = (shares.Length - 1, Array.IndexOf(scores, scores.Max())); row >= 0; state = before[row--, state])
        {
            if (bands.Count == 0 || bands[0].Material != order[state].Material)
                bands.Insert(0, new(order[state].Material, row + 1));
        }

        return [.. bands];
    }

    /// <summary>The last band goes on past its end.</summary>
    public static Label At(this Band[] bands, int row) => bands.FirstOrDefault(band => row < band.End, bands[^1]).Material;

    /// <summary>The row at which the sum of a score from the top is highest.</summary>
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

    private static bool Holds(Range rows, int row) => row >= rows.Start.Value && (rows.End.IsFromEnd || row < rows.End.Value);
}
