using Reenact.Learning;
using Reenact.Reconstruction;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Finishes an interrupted run of the parser's version 1, from the checkpoint and the examples that it left.</summary>
internal static class ParserTrainingV1
{
    private const int BatchSize = 6, PosesEach = 2;
    private const int Cells = ParserNetworkV1.Width * ParserNetworkV1.Height, ExampleBytes = Cells * (ParserInputV1.Channels + 1);

    /// <summary>The run whose checkpoint lies beside an output; null if there is none of version 1.</summary>
    public static SyntheticTrainingRun? Interrupted(SyntheticTrainingRun asked) =>
        TrainingLoop.RecipeIn(asked.CheckpointPath)?.Split(' ') is ["parser", var humans, var steps, var seed]
            ? new(asked.OutputPath, Whole(humans), Whole(steps), Whole(seed))
            : null;

    public static void Finish(SyntheticTrainingRun run, IProgress<TrainingProgress> progress, CancellationToken cancel)
    {
        if (new FileInfo(run.ExamplesPath) is not { Exists: true } file
            || file.Length < (long)run.Humans * PosesEach * ExampleBytes)
            throw Lost(run);
        var humans = run.Examples("parser", _ => throw Lost(run), progress, cancel);
        var device = TorchRuntime.Start();
        using var network = new ParserNetworkV1().to(device);
        using var classWeights = tensor((float[])[0.5f, 1.6f, 1, 1.6f, 1, 1, 1, 1, 1, 1], device: device);
        Tensor Loss(Generator random)
        {
            var examples = randint(run.Humans * PosesEach * 2, [BatchSize], generator: random).data<long>().ToArray()
                .Select(pick => Load(humans[(int)pick / 2 / PosesEach], (int)pick / 2 % PosesEach, pick % 2 == 1)).ToArray();
            var logits = network.call(stack(examples.Select(example => example.Input)).to(device));
            var truth = stack(examples.Select(example => example.Labels)).to(ScalarType.Int64, device);
            return nn.functional.cross_entropy(logits.flatten(0, 2), truth.flatten(), classWeights);
        }

        run.Train("parser", loop => loop.Run(network, Loss, progress, cancel), network.Write);
    }

    private static int Whole(string text) => int.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private static Contracts.BadInputException Lost(SyntheticTrainingRun run) => Contracts.BadInputException.InvalidOption(
        $"{run.CheckpointPath} needs the examples that {run.ExamplesPath} held; put them back, or delete it to start afresh.");

    private static (Tensor Input, Tensor Labels) Load(byte[] human, int pose, bool mirrored)
    {
        var bytes = tensor(human).narrow(0, pose * ExampleBytes, ExampleBytes).split([ExampleBytes - Cells, Cells]);
        var (input, labels) = (
            bytes[0].reshape(ParserNetworkV1.Height, ParserNetworkV1.Width, -1), bytes[1].reshape(ParserNetworkV1.Height, -1));
        return mirrored ? (input.flip(1), labels.flip(1)) : (input, labels);
    }
}
