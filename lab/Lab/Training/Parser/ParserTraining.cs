using Reenact.Body;
using Reenact.Graphics;
using Reenact.Learning;
using Reenact.Reconstruction;
using Reenact.SyntheticHumans;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Trains the parser on invented figures, and on a set's train split if there is one.</summary>
internal static class ParserTraining
{
    public const int UsualFigures = 300, UsualSteps = 22000;

    private const int Batch = 8;
    private const float FigureShare = 0.2f;

    public static string PhotosPath(SyntheticTrainingRun run) => run.OutputPath + ".photos";

    public static void Run(
        SyntheticTrainingRun run, ParsingSet? set, Wardrobe wardrobe, IProgress<TrainingProgress> progress, CancellationToken cancel)
    {
        if (ParserTrainingV1.Interrupted(run) is { } earlier)
        {
            ParserTrainingV1.Finish(earlier, progress, cancel);
            return;
        }

        var device = TorchRuntime.Start();
        var paths = set?.Photos("train") ?? [];
        var maker = new ParserExamples(set, paths, wardrobe);
        var recipe = $"parser {ParserNetwork.FormatVersion} {ParserExamples.LooksAPhoto} {Fingerprint(paths)}";
        List<byte[]> Fill(string path, int count, int looks, string phase, Func<int, Random, IEnumerable<ParserExample>> make)
        {
            IEnumerable<byte[]> From(int first) => Cores.InOrder(count - first, index =>
                make(first + index, RandomFor(run.SeedFor(first + index))).Select(example => example.ToBytes()).ToArray(), cancel)
                .SelectMany(examples => examples);
            return new ExampleFile(path, $"{recipe} {run.Seed}")
                .Fill(count * looks, kept => From(kept / looks).Skip(kept % looks), phase, progress, cancel);
        }

        var photos = set is null ? [] : Fill(
            PhotosPath(run), paths.Length, ParserExamples.LooksAPhoto, "Looking at photos", maker.OfPhoto);
        var figures = Fill(
            run.ExamplesPath, run.Figures, ParserExamples.LooksAFigure, "Inventing figures", (_, random) =>
                maker.OfFigure(random));

        photos = WithRareRepeated(photos);
        using var network = new ParserNetwork();
        network.Initialise(run.Seed);
        network.to(device);
        Tensor LossOfBatch(Generator generator)
        {
            var random = new Random((int)randint(int.MaxValue, [1], generator: generator).item<long>());
            var views = Enumerable.Range(0, Batch).Select(_ => random.Chance(FigureShare) || set is null ? figures : photos)
                .Select(pool => ParserExample.FromBytes(pool[random.Next(pool.Count)]).AnyView(random)).ToArray();
            var logits = network.call(
                ParserNetwork.Batch([.. views.Select(view => view.Inputs)], device, MixedPrecisionConv2d.FastestOn(device)));
            var truth = cat([.. views.Select(view => tensor(view.Truth))]).to(ScalarType.Int64, device);
            return Loss(logits.reshape(-1, ParserNetwork.Labels), truth);
        }

        run.Train(
            "parser",
            loop => (loop with { Recipe = $"{recipe} {run.Figures}", PeakLearningRate = 4e-3, WeightDecay = 0.05 })
                .Run(network, LossOfBatch, progress, cancel),
            network.Write);
    }

    /// <summary>
    /// Repeat factor sampling (Gupta, Dollár and Girshick, 2019): a look with a rare label is drawn more often.
    /// </summary>
    private static List<byte[]> WithRareRepeated(List<byte[]> examples)
    {
        // A label in fewer than this share of the looks is rare.
        const float Common = 0.6f;
        var present = examples.ConvertAll(bytes => ParserExample.FromBytes(bytes).Labels.Cells.Distinct()
            .Where(label => label != LabelledPhoto.Unscored).ToArray());
        var repeats = present.SelectMany(labels => labels).CountBy(label => label)
            .ToDictionary(count => count.Key, count => MathF.Max(1, MathF.Sqrt(Common * examples.Count / count.Value)));
        return [.. examples.SelectMany((bytes, index) =>
            Enumerable.Repeat(bytes, (int)MathF.Round(3 * present[index].Max(label => repeats[label]))))];
    }

    /// <summary>Consecutive seeds give related draws, which would tie one augmentation to another.</summary>
    private static Random RandomFor(int seed) => new((int)System.IO.Hashing.XxHash32.HashToUInt32(BitConverter.GetBytes(seed)));

    /// <summary>Cross-entropy, and the soft Dice loss, in which a belt counts for as much as a coat.</summary>
    private static Tensor Loss(Tensor logits, Tensor truth)
    {
        const float SmoothingCells = 50;
        var worth = Array.ConvertAll(Enum.GetValues<Label>(), label => label switch
        {
            Label.Scene => 0.6f,
            Label.Hair or Label.Hat or Label.Hose or Label.Scarf or Label.Glasses or Label.Belt => 1.6f,
            _ => 1f,
        });
        var scored = truth.ne((long)LabelledPhoto.Unscored);
        var (weights, known) = (scored.to(ScalarType.Float32), truth * scored);
        var logs = logits.log_softmax(1);
        var right = logs.gather(1, known.unsqueeze(1)).squeeze(1);
        var counted = tensor(worth, device: logits.device).index_select(0, known) * weights;
        Tensor ByLabel(Tensor values) =>
            zeros(ParserNetwork.Labels, device: logits.device).scatter_add(0, known, values * weights);
        var said = weights.unsqueeze(0).mm(logs.exp()).squeeze(0);
        var dice = (2 * ByLabel(right.exp()) + SmoothingCells) / (said + ByLabel(weights) + SmoothingCells);
        return 1 - dice.mean() - (right * counted).sum() / counted.sum();
    }

    /// <summary>Tells one set from another, so that examples and checkpoints of other photos are not reused.</summary>
    private static string Fingerprint(string[] paths) => Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(
        System.Text.Encoding.UTF8.GetBytes(
            string.Concat(paths.Select(path => Path.GetFileName(path) + new FileInfo(path).Length)))))[..16];
}
