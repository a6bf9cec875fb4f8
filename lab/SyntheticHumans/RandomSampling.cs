namespace Reenact.SyntheticHumans;

internal static class RandomSampling
{
    public static float Between(this Random random, float from, float to) => float.Lerp(from, to, random.NextSingle());

    public static bool Chance(this Random random, float probability) => random.NextSingle() < probability;

    /// <summary>Close to a Gaussian draw (an Irwin-Hall sum of three), but never beyond three standard deviations.</summary>
    public static float Spread(this Random random, float deviation) =>
        (random.NextSingle() + random.NextSingle() + random.NextSingle() - 1.5f) * 2 * deviation;

    public static Vector3 Spread3(this Random random, float deviation) =>
        new(random.Spread(deviation), random.Spread(deviation), random.Spread(deviation));

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
