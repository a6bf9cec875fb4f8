using Reenact.Contracts;

namespace Reenact.Learning;

/// <summary>One run of a model that learns from invented figures.</summary>
internal sealed record FigureTraining(string OutputPath, int Figures, int Steps, int Seed)
{
    public string ExamplesPath => OutputPath + ".examples";

    /// <summary>Makes the examples that an earlier run has not left.</summary>
    /// <param name="make">Makes one figure's examples from a seed, which is never negative.</param>
    public List<byte[]> Examples(
        string model,
        Func<int, byte[]> make,
        IProgress<TrainingProgress> progress,
        CancellationToken cancel
    ) =>
        new ExampleFile(ExamplesPath, $"{model} {Seed}").Fill(
            Figures, index => make(unchecked(Seed * 1_000_000 + index) & int.MaxValue), "Inventing figures", progress, cancel);

    /// <summary>Runs a <see cref="TrainingLoop"/>, and then swaps its checkpoint for the weights.</summary>
    public void Train(string model, Action<TrainingLoop> run, Action<BinaryWriter> writeWeights)
    {
        var checkpointPath = OutputPath + ".checkpoint";
        run(new($"Training the {model}", Steps, Seed, checkpointPath, $"{model} {Figures}") { StepsPerCheckpoint = 250 });
        WholeFile.Write(OutputPath, writeWeights);
        File.Delete(checkpointPath);
    }
}
