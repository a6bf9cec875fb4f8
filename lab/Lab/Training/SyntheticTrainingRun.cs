using Reenact.Contracts;

namespace Reenact.Lab;

/// <summary>One run of a model that learns from synthetic humans.</summary>
internal sealed record SyntheticTrainingRun(string OutputPath, int Humans, int Steps, int Seed)
{
    public string ExamplesPath => OutputPath + ".examples";

    public string CheckpointPath => OutputPath + ".checkpoint";

    /// <summary>Makes the examples that an earlier run has not left.</summary>
    /// <param name="make">Makes one synthetic human's examples from a seed, which is never negative.</param>
    public List<byte[]> Examples(
        string model, Func<int, byte[]> make, IProgress<TrainingProgress> progress, CancellationToken cancel) =>
        new ExampleFile(ExamplesPath, $"{model} {Seed}").Fill(
            Humans, index => make(SeedFor(index)), "Generating synthetic humans", progress, cancel);

    public int SeedFor(int example) => unchecked(Seed * 1_000_000 + example) & int.MaxValue;

    /// <summary>Runs a <see cref="TrainingLoop"/>, and then swaps its checkpoint for the weights.</summary>
    public void Train(string model, Action<TrainingLoop> run, Action<BinaryWriter> writeWeights)
    {
        run(new($"Training the {model}", Steps, Seed, CheckpointPath, $"{model} {Humans}") { StepsPerCheckpoint = 250 });
        AtomicFile.Write(OutputPath, writeWeights);
        File.Delete(CheckpointPath);
    }
}
