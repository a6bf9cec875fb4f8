namespace Reenact.Lab;

/// <param name="Ratio">Null where the case could not be run.</param>
/// <param name="Measured">What the ratio is made of, or why there is none.</param>
internal sealed record BenchRow(string Case, double? Ratio, string Aim, string Measured)
{
    public static BenchRow OfTimes(string name, double ours, double other, string aim) =>
        new(name, ours / other, aim, $"{ours:0.00} and {other:0.00} s");

    public static BenchRow OfMemory(string name, double ours, double other, string aim) =>
        new(name, ours / other, aim, $"{ours:0} and {other:0} MB");
}
