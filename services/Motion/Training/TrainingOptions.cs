namespace Reenact.Motion;

/// <param name="DataFolder">The corpus: index.csv, actions.csv and clips/.</param>
/// <param name="OutputPath">
/// Where the weights go. Checkpoints lie beside it until the run ends, and a new run resumes them.
/// </param>
internal sealed record TrainingOptions(string DataFolder, string OutputPath)
{
    /// <summary>Optimiser steps for each of the two networks.</summary>
    public int Steps { get; init; } = 14_000;

    public int Seed { get; init; }

    /// <summary>What to learn from, if not the takes behind the shipped weights.</summary>
    public IReadOnlyList<Take>? Takes { get; init; }
}
