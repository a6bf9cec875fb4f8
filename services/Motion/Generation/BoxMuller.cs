namespace Reenact.Motion;

/// <summary>The Box-Muller transform, from uniform random numbers to Gaussian ones.</summary>
internal static class BoxMuller
{
    public static float StandardNormal(Random random) =>
        (float)(Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble()));
}
