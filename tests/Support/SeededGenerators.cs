using CsCheck;

namespace Reenact.Tests;

internal static class SeededGenerators
{
    /// <summary>
    /// Makes a property test draw the same cases in every run. CsCheck's own <c>seed:</c> fixes only the first iteration.
    /// </summary>
    public static Gen<T> Seeded<T>(this Gen<T> generator) => new SeededGenerator<T>(generator);

    private sealed class SeededGenerator<T>(Gen<T> generator) : Gen<T>
    {
        private readonly PCG _random = new(stream: 1, seed: 1);

        public override T Generate(PCG pcg, Size? min, out Size size)
        {
            lock (_random)
                return generator.Generate(_random, min, out size);
        }
    }
}
