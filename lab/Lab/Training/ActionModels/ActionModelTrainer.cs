using System.Security.Cryptography;
using Reenact.Contracts;
using Reenact.Learning;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Trains an action model: first the autoencoder, and then the flow matching prior over its latents.</summary>
internal static class ActionModelTrainer
{
    private const int BasicSteps = 14_000, UsualSteps = 6000;
    private const int BatchSize = 192, WindowsForPca = 6000, WindowsAtOnce = 1024;

    // The share of each batch that teaches the prior how a clip opens, with no history.
    private const int OpeningsInBatch = 48;

    public static void Train(TrainingOptions options, IProgress<TrainingProgress> progress, CancellationToken cancel)
    {
        var corpus = new MotionCorpus(options.DataFolder);
        var exemplars = options.Exemplars ?? corpus.Exemplars(options.ModelName);
        if (exemplars.Count == 0)
            throw new BadInputException(ErrorCodes.InvalidMotion, "No labelled clip is in the train split; correct index.csv.");
        var actions = exemplars.Select(exemplar => exemplar.Action).Distinct().Select(corpus.Describe).ToList();
        var isBasic = corpus.IsReference && options.ModelName == ShippedActions.BasicModel;
        var steps = options.Steps ?? (isBasic ? BasicSteps : UsualSteps);
        var loops = exemplars.Select(exemplar =>
        {
            cancel.ThrowIfCancellationRequested();
            var action = actions.FindIndex(action => action.Name == exemplar.Action);
            return (action, ExemplarStaging.Stage(exemplar, actions[action], corpus));
        }).ToList();

        var device = TorchRuntime.Start();
        using var scope = NewDisposeScope();
        using var random = new Generator((ulong)options.Seed);
        using var model = new ActionModel(actions);
        model.Initialise(random);
        model.MoveTo(device);
        var windows = new WindowSet(loops, actions, device);
        var everyFrame = arange(WindowAutoencoder.WindowFrames);
        using (NewDisposeScope())
            model.Autoencoder.FitPca(windows.Frames(windows.Draw(windows.Shares, WindowsForPca, random), everyFrame), random);
        var projections = InParts(windows.Count, device, part => model.Autoencoder.Project(windows.Frames(part, everyFrame)));

        var recipe = Convert.ToHexString(SHA256.HashData(projections.cpu().bytes));
        var autoencoderLoop = new TrainingLoop(
            "autoencoder", steps, options.Seed, options.OutputPath + ".code.checkpoint", recipe);
        Tensor AutoencoderLoss(Generator generator) =>
            model.Autoencoder.Loss(projections.index_select(0, windows.Draw(windows.Shares, BatchSize, generator)), generator);
        autoencoderLoop.Run(model.Autoencoder, AutoencoderLoss, progress, cancel);

        var latents = InParts(windows.Count, device, part => model.Autoencoder.Encode(projections.index_select(0, part)));
        var priorLoop = autoencoderLoop with
        {
            Phase = "action prior",
            CheckpointPath = options.OutputPath + ".prior.checkpoint",
        };
        priorLoop.Run(model.Prior, generator => PriorLoss(model.Prior, windows, latents, generator), progress, cancel);

        AtomicFile.Write(options.OutputPath, model.Write);
        autoencoderLoop.DeleteCheckpoint();
        priorLoop.DeleteCheckpoint();
    }

    private static Tensor PriorLoss(FlowMatchingPrior prior, WindowSet windows, Tensor latents, Generator random)
    {
        var drawn = cat([
            windows.Draw(windows.OpeningShares, OpeningsInBatch, random),
            windows.Draw(windows.Shares, BatchSize - OpeningsInBatch, random)]);
        var hasHistory = arange(BatchSize, device: latents.device).ge(OpeningsInBatch).@float().unsqueeze(1);
        var history = windows.Frames(drawn, tensor(FlowMatchingPrior.HistoryFrames));
        return prior.Loss(latents.index_select(0, drawn), windows.Actions.index_select(0, drawn), history, hasHistory, random);
    }

    /// <summary>Maps all windows, a part at a time to keep memory low.</summary>
    private static Tensor InParts(long count, Device device, Func<Tensor, Tensor> map)
    {
        using var noGradients = no_grad();
        return cat(
            [.. arange(count, device: device).split(WindowsAtOnce).Select(part => WrappedTensorDisposeScope(() => map(part)))]);
    }
}
