using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// The light and shade of creases in plain cloth, reflected from where it was seen into where it was not. Whatever has
/// another hue, or far more contrast than a crease, is left behind: a logo, a tie, buttons.
/// </summary>
internal static class Folds
{
    private const float MostContrast = 0.3f;

    /// <returns>A factor on the ground colour, less 1.</returns>
    public static Grid<float> Of(Sheet sheet, Vector3[] rings)
    {
        var (broad, fine) = (sheet.Spread(sheet.Colour, 0.03f, fade: 1e-4f), sheet.Spread(sheet.Colour, 0.003f, fade: 1e-4f));
        float Relief(int x, int y) => (Colours.Luma(fine[x, y]) + 15) / (Colours.Luma(broad[x, y]) + 15) - 1;
        var toOther = new Grid<bool>(sheet.Width, sheet.Height, (x, y) =>
            sheet.Seen(x, y)
            && (
                !Tone.SameHue(sheet.Colour(x, y), rings[y])
                || Tone.Distance(sheet.Colour(x, y), rings[y]) > 70
                || Relief(x, y) > 0.7f)
        ).DistanceTo();
        var seen = new Grid<float>(sheet.Width, sheet.Height, (x, y) =>
            sheet.Seen(x, y)
                ? MostContrast * MathF.Tanh(Relief(x, y) / MostContrast) * Ramp.Smooth(2, 9, toOther[x, y])
                : float.NaN);
        ReflectDownIntoHoles(seen);

        var columns = Enumerable.Range(0, sheet.Width)
            .Select(x => Enumerable.Range(0, sheet.Height).Count(y => !float.IsNaN(seen[x, y]))).ToArray();
        var (first, last) = (
            Array.FindIndex(columns, rows => rows >= 0.6f * columns.Max()),
            Array.FindLastIndex(columns, rows => rows >= 0.6f * columns.Max()));
        return new(sheet.Width, sheet.Height, (x, y) => !float.IsNaN(seen[x, y]) ? seen[x, y]
            : seen[first + Bounce(x - first, last - first + 1), y] is var far && !float.IsNaN(far) ? far
            : 0);
    }

    private static int Bounce(int index, int length) =>
        (index % (2 * length) + 2 * length) % (2 * length) is var turn && turn < length ? turn : 2 * length - 1 - turn;

    /// <summary>For the holes that arms leave. Their edges lie in the arm's shadow, and are skipped.</summary>
    private static void ReflectDownIntoHoles(Grid<float> relief)
    {
        const int TallestHole = 90, Past = 10;
        for (var x = 0; x < relief.Width; x++)
        {
            var rows = Enumerable.Range(0, relief.Height).Where(y => !float.IsNaN(relief[x, y])).ToArray();
            foreach (var (above, below) in rows.Zip(rows.Skip(1)).Where(hole => hole.Second - hole.First <= TallestHole))
            {
                for (var y = above + 1; y < below; y++)
                {
                    var (upper, lower) = (relief.Clamped(x, 2 * above - y - Past), relief.Clamped(x, 2 * below - y + Past));
                    relief[x, y] = float.Lerp(
                        float.IsNaN(upper) ? 0 : upper, float.IsNaN(lower) ? 0 : lower, Ramp.Smooth(above, below, y));
                }
            }
        }
    }
}
