namespace Reenact.Motion;

/// <summary>What sets one take apart from the others.</summary>
/// <param name="Turn">Radians to the left of how the action is usually staged.</param>
/// <param name="Side">1 or -1 to keep or mirror the action; 0 to aim it where the person looks in the photo.</param>
/// <param name="Take">Which of the diversity sampler's latents to use, for the model that has one.</param>
internal sealed record Variation(int Seed, float Tempo = 1, float Turn = 0, int Side = 0, int Take = 0)
{
    private const float TempoRange = 0.12f, TurnRadians = 0.22f;

    /// <summary><see cref="Random"/> gives related numbers for neighbouring seeds, and the same ones for n and -n.</summary>
    public static int Scramble(int seed) =>
        BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(seed)));

    public static Variation Draw(int seed)
    {
        var random = new Random(seed);
        float Spread(float range) => range * (2 * random.NextSingle() - 1);
        return new(seed, 1 + Spread(TempoRange), Spread(TurnRadians), random.Next(2) * 2 - 1);
    }
}
