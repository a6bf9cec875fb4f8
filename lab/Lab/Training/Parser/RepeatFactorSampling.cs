namespace Reenact.Lab;

/// <summary>
/// Repeat factor sampling (RFS; Gupta, Dollár and Girshick, 2019): an example with a rare label is drawn more often.
/// </summary>
internal static class RepeatFactorSampling
{
    // A label in fewer than this share of the examples is rare.
    private const float Threshold = 0.6f;

    // Every example is listed at least this often, so that repeat factors are rounded to thirds.
    private const int BaseCopies = 3;

    /// <param name="examples">Each a <see cref="ParserExample"/> as bytes.</param>
    /// <returns>The list to draw from uniformly.</returns>
    public static List<byte[]> Repeat(List<byte[]> examples)
    {
        var present = examples.ConvertAll(bytes =>
            ParserExample.FromBytes(bytes).Labels.Cells.Distinct().Where(label => label != LabelledPhoto.Unscored).ToArray());
        var factors = present.SelectMany(labels => labels).CountBy(label => label)
            .ToDictionary(count => count.Key, count => MathF.Max(1, MathF.Sqrt(Threshold * examples.Count / count.Value)));
        return [.. examples.SelectMany((bytes, index) =>
            Enumerable.Repeat(bytes, (int)MathF.Round(BaseCopies * present[index].Max(label => factors[label]))))];
    }
}
