using Reenact.Learning;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>The phases in which Blattmann et al.'s model and its two baselines are trained.</summary>
internal static class BehaviorSchedule
{
    private const float ReaderGain = 3, ReaderWeight = 0.4f;

    public static IEnumerable<TrainingPhase> Phases(BehaviorModel model, BatchSampler lessons)
    {
        var sizes = model.Sizes;
        TrainingPhase Learn(string name, BehaviorAutoencoder part) =>
            new(name, part, sizes.Steps, sizes.LearningRate, random => part.Loss(lessons.Draw(sizes.Batch, random), random));

        yield return Learn("behavior", model.Ours);
        if (sizes.TransferWeight > 0)
            yield return Transfer(model.Ours, sizes, lessons);
        yield return Learn("baseline without the adversary", model.WithoutAdversary);
        yield return Learn("plain autoencoder", model.Plain);
        TrainingPhase.Freeze(model.Ours);
        yield return new("flow", model.Flow, (sizes.Steps + 4) / 5, sizes.LearningRate, random =>
            model.Flow.Surprise(model.Ours.Encode(lessons.Corpus.Draw(sizes.Batch * 2, random).Future()).Draw(random)).mean());
    }

    /// <summary>
    /// Not in the paper. At this size the adversary alone leaves a code that changes when it is re-enacted and says little of the
    /// action. So a re-enactment must keep its source's code, and a linear reader must find the labelled action in it.
    /// </summary>
    private static TrainingPhase Transfer(BehaviorAutoencoder ours, BehaviorSizes sizes, BatchSampler lessons)
    {
        var reader = nn.Linear(sizes.Code, lessons.Labelled?.Actions.Count ?? 1, device: ours.parameters().First().device);
        reader.Initialise(0);
        return new("transfer", new Together(ours, reader), (sizes.Steps + 3) / 4, sizes.LearningRate / 2, random =>
        {
            var loss = ours.Loss(lessons.Draw(sizes.Batch, random, isRehearsal: true), random, sizes.TransferWeight);
            if (lessons.Labelled is not var (pool, labels, _))
                return loss;
            var drawn = pool.Pick(sizes.Batch, random);
            var scores = reader.call(ours.Encode(pool.At(drawn).Future()).Mean * ReaderGain);
            return loss + nn.functional.cross_entropy(scores, labels[drawn.to(labels.device)]) * ReaderWeight;
        });
    }

    /// <summary>Gives the optimiser two modules as one.</summary>
    private sealed class Together : nn.Module
    {
        public Together(nn.Module coder, nn.Module reader) : base(nameof(Together))
        {
            register_module(nameof(coder), coder);
            register_module(nameof(reader), reader);
        }
    }
}
