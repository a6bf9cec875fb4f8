using System.Security.Cryptography;
using System.Text.Json;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;
using Reenact.Motion;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Trains one paper's model, phase by phase, and gives it the latents of the labelled exemplars.</summary>
internal static class PaperTrainer
{
    private const int WindowsForPca = 20_000;

    // Most of a clip whose heading was mirrored by mistake is spent sliding.
    private const float MaxSliding = 0.4f;
    private const float ErrorMargin = 0.15f;

    // A model should reproduce this share of an exemplar's movement. The rest is tremor.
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
        var exemplars = BasicExemplars(corpus);
        var batches = Prepare(model.Space, corpus, RealWindows(corpus, cancel), exemplars, options.Seed);

        var basis = model.Space.Reconstruct(eye(PosePca.Size, device: device)).cpu();
        var recipe = Convert.ToHexString(SHA256.HashData(basis.bytes)) + JsonSerializer.Serialize(model.Sizes);
        var checkpoints = new List<string>();
        foreach (var phase in TrainingPhase.Of(model, batches))
        {
            checkpoints.Add($"{options.OutputPath}.{checkpoints.Count + 1}.checkpoint");
            new TrainingLoop(phase.Name, phase.Steps, options.Seed + checkpoints.Count, checkpoints[^1], recipe)
            {
                PeakLearningRate = phase.LearningRate,
            }.Run(phase.Part, phase.Loss, progress, cancel);
        }

        model.Repertoire = EncodeExemplars(model, exemplars);
        AtomicFile.Write(options.OutputPath, writer => PaperWeights.Write(writer, kind, model));
        checkpoints.ForEach(File.Delete);
    }

    public static List<(string Action, MotionLoop Loop)> BasicExemplars(MotionCorpus corpus) =>
    [
        .. corpus.Exemplars(ShippedActions.BasicModel)
            .Select(exemplar => (exemplar.Action, ExemplarStaging.Stage(exemplar, corpus.Describe(exemplar.Action), corpus))),
    ];

    public static WindowPool RealWindows(MotionCorpus corpus, CancellationToken cancel)
    {
        var pool = WindowPool.Of(corpus.Clips(DataSplit.Train, cancel)
            .Where(clip => clip.Length >= MotionWindows.Frames && MotionMetrics.SlidingShare(clip) < MaxSliding)
            .SelectMany(clip => new[] { clip, Array.ConvertAll(clip, Poses.Mirrored) }));
        return pool.Count > 0
            ? pool
            : throw new BadInputException(
                ErrorCodes.InvalidMotion, "The corpus has no training clip of 2.5 s or more; add longer clips.");
    }

    /// <summary>Fits the PCA, and projects the data onto it.</summary>
    public static BatchSampler Prepare(
        PosePca pca, MotionCorpus corpus, WindowPool real, List<(string Action, MotionLoop Loop)> exemplars, int seed)
    {
        var staged = new WindowPool(
            from exemplar in exemplars
            from tempo in Tempos
            from loop in new[] { exemplar.Loop.AtTempo(tempo), exemplar.Loop.AtTempo(tempo).Mirrored() }
            select (KeyframeFeatures.Encode(loop.Played(loop.Frames.Length + MotionWindows.Frames)),
                1f / exemplars.Count(other => other.Action == exemplar.Action)));
        using var random = new Generator((ulong)seed);
        using (NewDisposeScope())
            pca.Fit(cat([real.Draw(WindowsForPca, random).Posture(), staged.Draw(WindowsForPca / 2, random).Posture()]));
        var actions = corpus.Spans(DataSplit.Train).Select(span => span.Action).Distinct().ToList();
        var labelled = LabelledWindows.Of(corpus, DataSplit.Train, actions, pca, stride: 1);
        return new(real.Projected(pca), staged.Projected(pca)) { Labelled = labelled.Pool.Count > 0 ? labelled : null };
    }

    /// <summary>
    /// The latents of each action's exemplars, less those whose movement the model reconstructs much worse than the best one's.
    /// </summary>
    public static EncodedExemplar[] EncodeExemplars(PaperModel model, List<(string Action, MotionLoop Loop)> exemplars) =>
    [
        .. exemplars.Select(exemplar => Encode(model, exemplar.Action, exemplar.Loop))
            .GroupBy(encoded => encoded.Exemplar.Action)
            .SelectMany(action => action.Where(encoded => encoded.Error <= action.Min(other => other.Error) + ErrorMargin))
            .Select(encoded => encoded.Exemplar),
    ];

    /// <returns>With the share of its movement that the model gets wrong.</returns>
    private static (EncodedExemplar Exemplar, float Error) Encode(PaperModel model, string action, MotionLoop loop)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        var keyframes = loop.Frames.Length / KeyframeFeatures.FramesPerKeyframe;
        loop = loop.Stretched(keyframes * KeyframeFeatures.FramesPerKeyframe);
        var windows = WindowPool.Of([loop.Played(loop.Frames.Length + MotionWindows.Frames)])
            .Projected(model.Space).At(arange(keyframes));
        var heading = loop.Frames.Select(pose => pose.Rotations[Joint.Pelvis]).Mean().Heading();
        var latents = model.Encode(windows);
        static float Movement(Tensor future) =>
            Losses.Norm(future.narrow(1, 0, KeyframeTrack.StrideKeyframes).diff(dim: 1)).Mean();
        // A small model understates quick moves, so the latents are spread about their mean until the
        // exemplar moves as it should.
        var (mean, trueMovement) = (latents.mean([0]), Movement(windows.Future()));
        latents = Spreads.Select(spread => mean + (latents - mean) * spread)
            .MinBy(spread => Math.Abs(Movement(model.Decode(spread, windows.Past())) - KeptMovement * trueMovement))!;
        var error = Movement(model.Decode(latents, windows.Past()) - windows.Future()) / trueMovement;
        return (new(action, keyframes, heading, latents.cpu().contiguous().data<float>().ToArray()), error);
    }
}
