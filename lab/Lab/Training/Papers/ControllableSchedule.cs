using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>The phases in which Gu et al.'s model and its baseline are trained.</summary>
internal static class ControllableSchedule
{
    // The pose prior will score a decoder's postures, which are never exact, so it is trained on noisy ones.
    private const float PriorNoise = 0.08f;

    public static IEnumerable<TrainingPhase> Phases(ControllableModel model, BatchSampler batches)
    {
        var (sizes, posePrior, sampler) = (model.Sizes, model.PosePrior, model.Sampler);
        var (parts, ending, plain) = (model.Parts, model.Ending, model.Plain);
        var (steps, rate, half) = (sizes.Steps, sizes.LearningRate, (sizes.Steps + 1) / 2);
        yield return new("part control", parts, steps, rate, random =>
            parts.Loss(batches.Draw(sizes.Batch, random, mixesParts: true), random));
        yield return new("end-pose control", ending, half, rate, random =>
            ending.Loss(batches.Draw(sizes.Batch, random), random));
        yield return new("plain CVAE", plain, half, rate, random =>
        {
            var (input, target, _) = batches.Draw(sizes.Batch, random);
            var observed = plain.EncodePast(input.Past());
            var posterior = plain.Posterior(input.Future(), observed);
            return Losses.Distance(plain.Decode(posterior.Sample(random), target.Past()) - target.Future()).mean() +
                posterior.KlDivergence(plain.Prior(observed)).mean() * sizes.TopDivergenceWeight;
        });
        yield return new("pose prior", posePrior, (half + 1) / 2, rate, random =>
        {
            var keyframes = batches.Draw(sizes.Batch, random).Input.Future();
            var noisy = keyframes + Gaussian.Noise(keyframes.shape, random, keyframes.device) * PriorNoise;
            return model.NegativeLogLikelihood(noisy).mean();
        });
        yield return new("fine-tuning", parts, (steps + 2) / 3, rate * 0.6, random =>
            parts.Loss(batches.Draw(sizes.Batch, random, mixesParts: true, isFineTuning: true), random));
        yield return new("fine-tuning on quick moves", parts, (steps + 3) / 4, rate * 0.6, random =>
            parts.Loss(batches.Draw(sizes.Batch, random, mixesParts: true, isFineTuning: true, favoursQuick: true), random));
        TrainingPhase.Freeze(parts);
        TrainingPhase.Freeze(posePrior);
        yield return new("diversity sampler", sampler, (half + 7) / 8, rate, random =>
        {
            var past = batches.Draw(sizes.Batch / 4, random).Input.Past();
            var (top, klDivergence) = sampler.Sample(parts.Top, past, random);
            var bottom = parts.Priors(past).Bottom.Sample(random).unsqueeze(1).expand_as(top);
            var futures = model.DecodeEach(cat([top, bottom], 2), past);
            return sampler.Loss(futures, klDivergence, model.NegativeLogLikelihood(futures.flatten(0, 1)));
        });
    }
}
