using Reenact.Body;
using Reenact.Graphics;
using Reenact.Learning;
using Reenact.Reconstruction;
using Reenact.SyntheticHumans;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Trains the parser on synthetic humans, and on a set's train split if there is one.</summary>
internal static class ParserTraining
{
    public const int UsualHumans = 300, UsualSteps = 22000;

    private const int BatchSize = 8;
    private const float SyntheticShare = 0.2f;

    public static string PhotosPath(SyntheticTrainingRun run) => run.OutputPath + ".photos";

    public static void Run(
        SyntheticTrainingRun run, ParsingSet? set, Wardrobe wardrobe, IProgress<TrainingProgress> progress,
        CancellationToken cancel)
    {
        if (ParserTrainingV1.Interrupted(run) is { } earlier)
        {
            ParserTrainingV1.Finish(earlier, progress, cancel);
            return;
        }

        var device = TorchRuntime.Start();
        var paths = set?.Photos("train") ?? [];
        var maker = new ParserExamples(set, paths, wardrobe);
        var recipe = $"parser {ParserNetwork.FormatVersion} {ParserExamples.LooksPerPhoto} {Fingerprint(paths)}";
        List<byte[]> Fill(string path, int count, int looks, string phase, Func<int, Random, IEnumerable<ParserExample>> make)
        {
            IEnumerable<byte[]> From(int first) => Cores.InOrder(count - first, index =>
                make(first + index, RandomFor(run.SeedFor(first + index))).Select(example => example.ToBytes()).ToArray(), cancel)
                .SelectMany(examples => examples);
            return new ExampleFile(path, $"{recipe} {run.Seed}")
                .Fill(count * looks, kept => From(kept / looks).Skip(kept % looks), phase, progress, cancel);
        }

        var photos = set is null ? [] : Fill(
            PhotosPath(run), paths.Length, ParserExamples.LooksPerPhoto, "Looking at photos", maker.OfPhoto);
        var synthetic = Fill(
            run.ExamplesPath, run.Humans, ParserExamples.LooksPerHuman, "Generating synthetic humans",
            (_, random) => maker.OfSyntheticHuman(random));

        photos = RepeatFactorSampling.Repeat(photos);
        using var network = new ParserNetwork();
        network.Initialise(run.Seed);
        network.to(device);
        Tensor LossOfBatch(Generator generator)
        {
            var random = new Random((int)randint(int.MaxValue, [1], generator: generator).item<long>());
            var views = Enumerable.Range(0, BatchSize)
                .Select(_ => random.Chance(SyntheticShare) || set is null ? synthetic : photos)
                .Select(pool => ParserExample.FromBytes(pool[random.Next(pool.Count)]).RandomView(random)).ToArray();
            var logits = network.call(
                ParserNetwork.Batch([.. views.Select(view => view.Inputs)], device, MixedPrecisionConv2d.FastestOn(device)));
            var truth = cat([.. views.Select(view => tensor(view.Truth))]).to(ScalarType.Int64, device);
            return Loss(logits.reshape(-1, ParserNetwork.Labels), truth);
        }

        run.Train(
            "parser",
            loop => (loop with { Recipe = $"{recipe} {run.Humans}", PeakLearningRate = 4e-3, WeightDecay = 0.05 })
                .Run(network, LossOfBatch, progress, cancel),
            network.Write);
    }

    /// <summary>Consecutive seeds give related draws, which would tie one augmentation to another.</summary>
    private static Random RandomFor(int seed) => new((int)System.IO.Hashing.XxHash32.HashToUInt32(BitConverter.GetBytes(seed)));

    /// <summary>Weighted cross-entropy, plus the soft Dice loss, in which a belt counts for as much as a coat.</summary>
    private static Tensor Loss(Tensor logits, Tensor truth)
    {
        const float SmoothingCells = 50;
        var classWeights = Array.ConvertAll(Enum.GetValues<Label>(), label => label switch
        {
            Label.Scene => 0.6f,
            Label.Hair or Label.Hat or Label.Hose or Label.Scarf or Label.Glasses or Label.Belt => 1.6f,
            _ => 1f,
        });
        var scored = truth.ne((long)LabelledPhoto.Unscored);
        var (mask, targets) = (scored.to(ScalarType.Float32), truth * scored);
        var logProbabilities = logits.log_softmax(1);
        var trueLogProbabilities = logProbabilities.gather(1, targets.unsqueeze(1)).squeeze(1);
        var weights = tensor(classWeights, device: logits.device).index_select(0, targets) * mask;
        Tensor ByLabel(Tensor values) =>
            zeros(ParserNetwork.Labels, device: logits.device).scatter_add(0, targets, values * mask);
        var predicted = mask.unsqueeze(0).mm(logProbabilities.exp()).squeeze(0);
        var dice = (2 * ByLabel(trueLogProbabilities.exp()) + SmoothingCells) / (predicted + ByLabel(mask) + SmoothingCells);
        return 1 - dice.mean() - (trueLogProbabilities * weights).sum() / weights.sum();
    }

    /// <summary>Tells one set from another, so that examples and checkpoints of other photos are not reused.</summary>
    private static string Fingerprint(string[] paths) => Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(
        System.Text.Encoding.UTF8.GetBytes(
            string.Concat(paths.Select(path => Path.GetFileName(path) + new FileInfo(path).Length)))))[..16];
}
