namespace Reenact.Motion;

/// <summary>
/// Chooses each take's variation, once, by farthest point sampling: of a few candidates, the one that is furthest from
/// the nearest earlier take.
/// </summary>
/// <param name="perform">Gives the requested number of a variation's first frames.</param>
internal sealed class TakeChoice(int seed, Func<Variation, int, UnplacedFrame[]> perform)
{
    private const int CandidatesPerTake = 3, ComparedFrames = 120;

    private readonly List<(Variation Variation, float[][] Joints)> _chosen = [];

    public Variation For(int take)
    {
        if (take == 0)
            return new(seed);
        if (_chosen.Count == 0)
            _chosen.Add(Previewed(new(seed)));
        while (_chosen.Count <= take)
        {
            _chosen.Add(Enumerable.Range(_chosen.Count * CandidatesPerTake, CandidatesPerTake)
                .Select(candidate => Variation.Draw(Variation.Scramble(Variation.Scramble(seed) + candidate)))
                .Select(variation => Previewed(variation with { Take = _chosen.Count }))
                .MaxBy(candidate => _chosen.Min(earlier => UnplacedFrames.Distance(candidate.Joints, earlier.Joints))));
        }

        return _chosen[take].Variation;
    }

    private (Variation Variation, float[][] Joints) Previewed(Variation variation) =>
        (variation, Array.ConvertAll(perform(variation, ComparedFrames), UnplacedFrames.JointPositions));
}
