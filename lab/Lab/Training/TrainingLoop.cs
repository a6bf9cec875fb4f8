using Reenact.Contracts;
using TorchSharp;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// Trains a module with AdamW on a cosine schedule. A run that was interrupted resumes from its checkpoint, and ends
/// with the same weights as one that was not.
/// </summary>
/// <param name="CheckpointPath">Null for a run too short to need one.</param>
/// <param name="Recipe">Names the data and the settings. A checkpoint made under another recipe is not resumed.</param>
internal sealed record TrainingLoop(string Phase, int Steps, int Seed, string? CheckpointPath, string Recipe)
{
    private const string FormatName = "checkpoint";
    private const int FormatVersion = 1;
    private const int StepsPerReport = 100;
    private const double MaxGradientNorm = 1;

    public double PeakLearningRate { get; init; } = 2e-3;

    public double WeightDecay { get; init; }

    public int StepsPerCheckpoint { get; init; } = 1000;

    /// <param name="lossOfBatch">Draws a batch with the given generator, and returns its loss.</param>
    public void Run(
        nn.Module module, Func<Generator, Tensor> lossOfBatch, IProgress<TrainingProgress> progress, CancellationToken cancel)
    {
        using var optimiser = optim.AdamW(module.parameters(), PeakLearningRate, beta2: 0.99, weight_decay: WeightDecay);
        using var random = new Generator();
        var losses = new List<float>();
        for (var step = Resume(module, optimiser); step < Steps;)
        {
            using var scope = NewDisposeScope();
            random.manual_seed((long)Seed * Steps + step);
            foreach (var group in optimiser.ParamGroups)
                group.LearningRate = CosineSchedule.LearningRate(PeakLearningRate, step, Steps);
            optimiser.zero_grad();
            var loss = lossOfBatch(random);
            loss.backward();
            nn.utils.clip_grad_norm_(module.parameters(), MaxGradientNorm);
            optimiser.step();
            losses.Add(loss.item<float>());
            step++;

            if (step % StepsPerReport == 0 || step == Steps)
            {
                progress.Report(new(Phase, step, Steps, losses.Average()));
                losses.Clear();
            }

            var stopping = cancel.IsCancellationRequested;
            if (CheckpointPath is not null && (step % StepsPerCheckpoint == 0 || step == Steps || stopping))
                Save(module, optimiser, step);
            if (stopping)
                throw new OperationCanceledException(cancel);
        }
    }

    /// <summary>Call once the weights are stored.</summary>
    public void DeleteCheckpoint()
    {
        if (CheckpointPath is not null)
            File.Delete(CheckpointPath);
    }

    private void Save(nn.Module module, AdamW optimiser, int step) => AtomicFile.Write(CheckpointPath!, writer =>
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.Write($"{Recipe} {Steps} {Seed}");
        writer.Write(step);
        module.save(writer);
        optimiser.save_state_dict(writer);
    });

    /// <summary>The recipe, steps and seed of the run that left a checkpoint; null if no sound one is there.</summary>
    public static string? RecipeIn(string checkpointPath)
    {
        try
        {
            using var reader = new BinaryReader(File.OpenRead(checkpointPath));
            reader.ReadHeader(FormatName, FormatVersion);
            return reader.ReadString();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return null;
        }
    }

    /// <returns>The number of steps already taken.</returns>
    private int Resume(nn.Module module, AdamW optimiser)
    {
        if (!File.Exists(CheckpointPath))
            return 0;
        try
        {
            using var reader = new BinaryReader(File.OpenRead(CheckpointPath));
            reader.ReadHeader(FormatName, FormatVersion);
            if (reader.ReadString() != $"{Recipe} {Steps} {Seed}")
                return 0;
            var step = reader.ReadInt32();
            module.load(reader);
            optimiser.load_state_dict(reader);
            return step;
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or ArgumentException)
        {
            throw new BadInputException(
                ErrorCodes.InvalidOption, $"The checkpoint {CheckpointPath} is damaged; delete it and train again.");
        }
    }
}
