using System.Security.Cryptography;
using Reenact.Contracts;
using Reenact.Learning;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Trains the behavior code, and then the prior over it.</summary>
internal static class MotionTrainer
{
    private const int BasicSteps = 14_000, UsualSteps = 6000;
    private const int BatchSize = 192, WindowsForBasis = 6000, WindowsAtOnce = 1024;

    // The share of each batch that teaches the prior how a clip opens, with no history.
    private const int OpeningsInBatch = 48;

    public static void Train(TrainingOptions options, IProgress<TrainingProgress> progress, CancellationToken cancel)
    {
        var corpus = new MotionCorpus(options.DataFolder);
        var takes = options.Takes ?? corpus.Takes(options.Pack);
        if (takes.Count == 0)
            throw new BadInputException(ErrorCodes.InvalidMotion, "No labelled clip is in the train split; correct index.csv.");
        var actions = takes.Select(take => take.Action).Distinct().Select(corpus.Describe).ToList();
        var steps = options.Steps ?? (corpus.IsReference && options.Pack == ShippedActions.BasicPack ? BasicSteps : UsualSteps);
        var loops = takes.Select(take =>
        {
            cancel.ThrowIfCancellationRequested();
            var action = actions.FindIndex(action => action.Name == take.Action);
            return (action, ExemplarStaging.Stage(take, actions[action], corpus));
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
            model.Coder.FitBasis(windows.Frames(windows.Draw(windows.Shares, WindowsForBasis, random), everyFrame), random);
        var summaries = InParts(windows.Count, device, part => model.Coder.Summarise(windows.Frames(part, everyFrame)));

        var recipe = Convert.ToHexString(SHA256.HashData(summaries.cpu().bytes));
        var coding = new TrainingLoop(
            "behavior code", steps, options.Seed, options.OutputPath + ".code.checkpoint", recipe);
        coding.Run(
            model.Coder,
            batch => model.Coder.Loss(summaries.index_select(0, windows.Draw(windows.Shares, BatchSize, batch)), batch),
            progress, cancel);

        var codes = InParts(windows.Count, device, part => model.Coder.Encode(summaries.index_select(0, part)));
        var choosing = coding with { Phase = "action prior", CheckpointPath = options.OutputPath + ".prior.checkpoint" };
        choosing.Run(model.Prior, batch => PriorLoss(model.Prior, windows, codes, batch), progress, cancel);

        WholeFile.Write(options.OutputPath, model.Write);
        coding.DeleteCheckpoint();
        choosing.DeleteCheckpoint();
    }

    private static Tensor PriorLoss(FlowMatchingPrior prior, WindowSet windows, Tensor codes, Generator random)
    {
        var drawn = cat([
            windows.Draw(windows.OpeningShares, OpeningsInBatch, random),
            windows.Draw(windows.Shares, BatchSize - OpeningsInBatch, random)]);
        var hasHistory = arange(BatchSize, device: codes.device).ge(OpeningsInBatch).@float().unsqueeze(1);
        var history = windows.Frames(drawn, tensor(FlowMatchingPrior.HistoryFrames));
        return prior.Loss(codes.index_select(0, drawn), windows.Actions.index_select(0, drawn), history, hasHistory, random);
    }

    /// <summary>Maps all windows, a part at a time to keep memory low.</summary>
    private static Tensor InParts(long count, Device device, Func<Tensor, Tensor> map)
    {
        using var noGradients = no_grad();
        return cat(
            [.. arange(count, device: device).split(WindowsAtOnce).Select(part => WrappedTensorDisposeScope(() => map(part)))]);
    }
}
