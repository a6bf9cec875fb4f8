using Reenact.Learning;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>The phases in which Blattmann et al.'s model and its two baselines are trained.</summary>
internal static class BehaviorSchedule
{
    private const float ClassifierGain = 3, ClassifierWeight = 0.4f;

    public static IEnumerable<TrainingPhase> Phases(BehaviorModel model, BatchSampler batches)
    {
        var sizes = model.Sizes;
        TrainingPhase Phase(string name, BehaviorAutoencoder part) =>
            new(name, part, sizes.Steps, sizes.LearningRate, random => part.Loss(batches.Draw(sizes.Batch, random), random));

        yield return Phase("behavior", model.Ours);
        if (sizes.TransferWeight > 0)
            yield return Transfer(model.Ours, sizes, batches);
        yield return Phase("baseline without the adversary", model.WithoutAdversary);
        yield return Phase("plain autoencoder", model.Plain);
        TrainingPhase.Freeze(model.Ours);
        yield return new("flow", model.Flow, (sizes.Steps + 4) / 5, sizes.LearningRate, random =>
        {
            var posterior = model.Ours.Encode(batches.Corpus.Draw(sizes.Batch * 2, random).Future());
            return model.Flow.NegativeLogLikelihood(posterior.Sample(random)).mean();
        });
    }

    /// <summary>
    /// Not in the paper. At this size the adversary alone leaves a latent that changes when it is re-enacted and says little of
    /// the action. So a re-enactment must keep its source's latent, and a linear classifier must find the labelled action in it.
    /// </summary>
    private static TrainingPhase Transfer(BehaviorAutoencoder ours, BehaviorSizes sizes, BatchSampler batches)
    {
        var classes = batches.Labelled?.Actions.Count ?? 1;
        var classifier = nn.Linear(sizes.Code, classes, device: ours.parameters().First().device);
        classifier.Initialise(0);
        return new("transfer", new ModulePair(ours, classifier), (sizes.Steps + 3) / 4, sizes.LearningRate / 2, random =>
        {
            var loss = ours.Loss(batches.Draw(sizes.Batch, random, isFineTuning: true), random, sizes.TransferWeight);
            if (batches.Labelled is not var (pool, labels, _))
                return loss;
            var drawn = pool.Pick(sizes.Batch, random);
            var logits = classifier.call(ours.Encode(pool.At(drawn).Future()).Mean * ClassifierGain);
            return loss + nn.functional.cross_entropy(logits, labels[drawn.to(labels.device)]) * ClassifierWeight;
        });
    }

    /// <summary>Gives the optimiser two modules as one.</summary>
    private sealed class ModulePair : nn.Module
    {
        public ModulePair(nn.Module autoencoder, nn.Module classifier) : base(nameof(ModulePair))
        {
            register_module("coder", autoencoder);
            register_module("reader", classifier);
        }
    }
}
