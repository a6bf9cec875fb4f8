using System.Security.Cryptography;
using System.Text.Json;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;
using Reenact.Motion;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Trains one paper's model, phase by phase, and gives it the codes of the labelled takes.</summary>
internal static class PaperTrainer
{
    private const int WindowsForSpace = 20_000;

    // Most of a clip whose heading was mirrored by mistake is spent sliding.
    private const float MostSliding = 0.4f;
    private const float WorseMiss = 0.15f;

    // The rest of real movement is tremor.
    private const float KeptMovement = 0.9f;

    private static readonly float[] Tempos = [0.94f, 1, 1.06f], Spreads = [1, 1.3f, 1.6f, 2];

    public static void Train(
        MotionModelKind kind, Preset preset, TrainingOptions options, IProgress<TrainingProgress> progress,
        CancellationToken cancel)
    {
        var corpus = new MotionCorpus(options.DataFolder);
        var device = TorchRuntime.Start();
        using var scope = NewDisposeScope();
        using var model = PaperWeights.Create(kind, preset, options.Steps);
        model.Initialise(options.Seed);
        model.to(device);
        var takes = BasicTakes(corpus);
        var lessons = Prepare(model.Space, corpus, RealWindows(corpus, cancel), takes, options.Seed);

        var recipe = Convert.ToHexString(SHA256.HashData(model.Space.Expand(eye(PosePca.Size, device: device)).cpu().bytes)) +
            JsonSerializer.Serialize(model.Sizes);
        var checkpoints = new List<string>();
        foreach (var phase in TrainingPhase.Of(model, lessons))
        {
            checkpoints.Add($"{options.OutputPath}.{checkpoints.Count + 1}.checkpoint");
            new TrainingLoop(phase.Name, phase.Steps, options.Seed + checkpoints.Count, checkpoints[^1], recipe)
            {
                PeakLearningRate = phase.LearningRate,
            }.Run(phase.Part, phase.Loss, progress, cancel);
        }

        model.Repertoire = Repertoire(model, takes);
        WholeFile.Write(options.OutputPath, writer => PaperWeights.Write(writer, kind, model));
        checkpoints.ForEach(File.Delete);
    }

    public static List<(string Action, MotionLoop Loop)> BasicTakes(MotionCorpus corpus) =>
    [
        .. corpus.Takes(ShippedActions.BasicPack)
            .Select(take => (take.Action, ExemplarStaging.Stage(take, corpus.Describe(take.Action), corpus))),
    ];

    public static WindowPool RealWindows(MotionCorpus corpus, CancellationToken cancel)
    {
        var pool = WindowPool.Of(corpus.Clips(DataSplit.Train, cancel)
            .Where(clip => clip.Length >= MotionWindows.Frames && MotionMetrics.SlidingShare(clip) < MostSliding)
            .SelectMany(clip => new[] { clip, Array.ConvertAll(clip, Poses.Mirrored) }));
        return pool.Count > 0
            ? pool
            : throw new BadInputException(ErrorCodes.InvalidMotion,
                "The corpus has no training clip of 2.5 s or more; add longer clips.");
    }

    /// <summary>Fits the pose space, and moves the data into it.</summary>
    public static BatchSampler Prepare(PosePca space, MotionCorpus corpus, WindowPool real,
        List<(string Action, MotionLoop Loop)> takes, int seed)
    {
        var staged = new WindowPool(
            from take in takes
            from tempo in Tempos
            from loop in new[] { take.Loop.AtTempo(tempo), take.Loop.AtTempo(tempo).Mirrored() }
            select (KeyFeatures.Describe(loop.Played(loop.Frames.Length + MotionWindows.Frames)),
                1f / takes.Count(other => other.Action == take.Action)));
        using var random = new Generator((ulong)seed);
        using (NewDisposeScope())
            space.Fit(cat([real.Draw(WindowsForSpace, random).Posture(), staged.Draw(WindowsForSpace / 2, random).Posture()]));
        var labelled = LabelledWindows.Of(
            corpus, DataSplit.Train, [.. corpus.Segments(DataSplit.Train).Select(segment => segment.Action).Distinct()],
            space, stride: 1);
        return new(real.In(space), staged.In(space)) { Labelled = labelled.Pool.Count > 0 ? labelled : null };
    }

    /// <summary>
    /// The codes of each action's takes, less those whose movement the model performs much worse than the best one's.
    /// </summary>
    public static CodedExemplar[] Repertoire(PaperModel model, List<(string Action, MotionLoop Loop)> takes) =>
    [
        .. takes.Select(take => Code(model, take.Action, take.Loop)).GroupBy(coded => coded.Take.Action).SelectMany(action =>
            action.Where(coded => coded.Miss <= action.Min(other => other.Miss) + WorseMiss).Select(coded => coded.Take)),
    ];

    /// <returns>With the share of its movement that the model gets wrong.</returns>
    private static (CodedExemplar Take, float Miss) Code(PaperModel model, string action, MotionLoop loop)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        var keys = loop.Frames.Length / KeyFeatures.FramesPerKey;
        loop = loop.Stretched(keys * KeyFeatures.FramesPerKey);
        var windows = WindowPool.Of([loop.Played(loop.Frames.Length + MotionWindows.Frames)]).In(model.Space).At(arange(keys));
        var heading = loop.Frames.Select(pose => pose.Rotations[Joint.Pelvis]).Mean().Heading();
        var codes = model.Encode(windows);
        static float Movement(Tensor future) => Losses.Length(future.narrow(1, 0, KeyTrack.StrideKeys).diff(dim: 1)).Mean();
        // A small model understates quick moves, so the codes are spread about their mean until the take moves as it should.
        var (middle, wanted) = (codes.mean([0]), Movement(windows.Future()));
        codes = Spreads.Select(spread => middle + (codes - middle) * spread)
            .MinBy(spread => Math.Abs(Movement(model.Perform(spread, windows.Past())) - KeptMovement * wanted))!;
        var miss = Movement(model.Perform(codes, windows.Past()) - windows.Future()) / wanted;
        return (new(action, keys, heading, codes.cpu().contiguous().data<float>().ToArray()), miss);
    }
}
