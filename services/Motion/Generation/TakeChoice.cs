namespace Reenact.Motion;

/// <summary>
/// Chooses each take's variation, once: of a few candidates, the one that is furthest from the nearest earlier take.
/// </summary>
/// <param name="perform">Gives the first frames of a variation, this many.</param>
internal sealed class TakeChoice(int seed, Func<Variation, int, Step[]> perform)
{
    private const int CandidatesATake = 3, ComparedFrames = 120;

    private readonly List<(Variation Variation, float[][] Shapes)> chosen = [];

    public Variation For(int take)
    {
        if (take == 0)
            return new(seed);
        if (chosen.Count == 0)
            chosen.Add(Previewed(new(seed)));
        while (chosen.Count <= take)
        {
            chosen.Add(Enumerable.Range(chosen.Count * CandidatesATake, CandidatesATake)
                .Select(candidate => Variation.Draw(Variation.Scramble(Variation.Scramble(seed) + candidate)))
                .Select(variation => Previewed(variation with { Take = chosen.Count }))
                .MaxBy(candidate => chosen.Min(earlier => Steps.Apart(candidate.Shapes, earlier.Shapes))));
        }

        return chosen[take].Variation;
    }

    private (Variation Variation, float[][] Shapes) Previewed(Variation variation) =>
        (variation, Array.ConvertAll(perform(variation, ComparedFrames), Steps.Shape));
}
