using Reenact.Motion;

namespace Reenact.Lab;

/// <param name="DataFolder">A <see cref="MotionCorpus"/>.</param>
/// <param name="OutputPath">
/// Where the weights go. Checkpoints lie beside it until the run ends, and a new run resumes them.
/// </param>
internal sealed record TrainingOptions(string DataFolder, string OutputPath)
{
    /// <summary>Optimiser steps for each main network; null for the model's usual number.</summary>
    public int? Steps { get; init; }

    /// <summary>Which of the shipped action models to learn from the reference corpus.</summary>
    public string ModelName { get; init; } = ShippedActions.BasicModel;

    public int Seed { get; init; }

    /// <summary>What to learn from, if not the exemplars behind the shipped weights.</summary>
    public IReadOnlyList<Exemplar>? Exemplars { get; init; }
}
