using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>The phases in which Gu et al.'s model and its baseline are trained.</summary>
internal static class ControllableSchedule
{
    // The pose prior judges a decoder's postures, which are never exact.
    private const float PriorNoise = 0.08f;

    public static IEnumerable<TrainingPhase> Phases(ControllableModel model, BatchSampler lessons)
    {
        var (sizes, posePrior, sampler) = (model.Sizes, model.PosePrior, model.Sampler);
        var (parts, ending, plain) = (model.Parts, model.Ending, model.Plain);
        var (steps, rate, half) = (sizes.Steps, sizes.LearningRate, (sizes.Steps + 1) / 2);
        yield return new("part control", parts, steps, rate, random =>
            parts.Loss(lessons.Draw(sizes.Batch, random, mixesParts: true), random));
        yield return new("end-pose control", ending, half, rate, random =>
            ending.Loss(lessons.Draw(sizes.Batch, random), random));
        yield return new("plain CVAE", plain, half, rate, random =>
        {
            var (seen, wanted, _) = lessons.Draw(sizes.Batch, random);
            var observed = plain.Observe(seen.Past());
            var belief = plain.Encode(seen.Future(), observed);
            return Losses.Distance(plain.Decode(belief.Draw(random), wanted.Past()) - wanted.Future()).mean() +
                belief.Divergences(plain.Expect(observed)).mean() * sizes.TopDivergenceWeight;
        });
        yield return new("pose prior", posePrior, (half + 1) / 2, rate, random =>
        {
            var keys = lessons.Draw(sizes.Batch, random).Seen.Future();
            return model.Surprise(keys + Gaussian.Noise(keys.shape, random, keys.device) * PriorNoise).mean();
        });
        yield return new("rehearsal", parts, (steps + 2) / 3, rate * 0.6, random =>
            parts.Loss(lessons.Draw(sizes.Batch, random, mixesParts: true, isRehearsal: true), random));
        yield return new("rehearsal of quick moves", parts, (steps + 3) / 4, rate * 0.6, random =>
            parts.Loss(lessons.Draw(sizes.Batch, random, mixesParts: true, isRehearsal: true, favoursQuick: true), random));
        TrainingPhase.Freeze(parts);
        TrainingPhase.Freeze(posePrior);
        yield return new("diversity sampler", sampler, (half + 7) / 8, rate, random =>
        {
            var past = lessons.Draw(sizes.Batch / 4, random).Seen.Past();
            var (top, divergence) = sampler.Draw(parts.Top, past, random);
            var futures = model.PerformEach(cat([top, parts.Expect(past).Bottom.Draw(random).unsqueeze(1).expand_as(top)], 2), past);
            return sampler.Loss(futures, divergence, model.Surprise(futures.flatten(0, 1)));
        });
    }
}
