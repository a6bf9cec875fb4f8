namespace Reenact.Graphics;

internal static class Cores
{
    /// <summary>One thread a core. Left alone, a parallel loop takes every thread that a busy pool has grown.</summary>
    public static ParallelOptions All { get; } = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };

    /// <summary>For work inside a loop that already has every core.</summary>
    public static ParallelOptions One { get; } = new() { MaxDegreeOfParallelism = 1 };
}
