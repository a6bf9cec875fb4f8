using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>The phases in which BeLFusion is trained.</summary>
internal static class BeLFusionSchedule
{
    public static IEnumerable<TrainingPhase> Phases(BeLFusionModel model, BatchSampler batches)
    {
        var (sizes, behaviors, observer, diffusion) = (model.Sizes, model.Behaviors, model.Observer, model.Diffusion);
        var (steps, rate, shortSteps) = (sizes.Steps, sizes.LearningRate, (sizes.Steps + 4) / 5);
        yield return new("behavioral space", behaviors, steps, rate, random =>
            behaviors.Loss(batches.Draw(sizes.Batch, random), random, isEncoderFrozen: false));
        yield return new("fine-tuning", behaviors, shortSteps, rate / 2, random =>
            behaviors.Loss(batches.Draw(sizes.Batch, random, isFineTuning: true), random, isEncoderFrozen: false));
        yield return new("coupler", behaviors, (shortSteps + 1) / 2, rate / 4, random =>
            behaviors.Loss(batches.Draw(sizes.Batch, random, isFineTuning: true), random, isEncoderFrozen: true));
        yield return new("observation encoder", observer, shortSteps, rate, random =>
            observer.Loss(batches.Draw(sizes.Batch, random).Input.Past()));
        TrainingPhase.Freeze(behaviors);
        TrainingPhase.Freeze(observer);
        yield return new("diffusion", diffusion, (steps + 1) / 2, rate / 2, random =>
        {
            var windows = batches.Draw(sizes.Batch, random).Input;
            var (latents, past) = (model.Encode(windows), windows.Past());
            var target = model.Decode(latents, past).unsqueeze(1);
            return diffusion.Loss(
                latents, observer.call(past), samples => Losses.Distance(model.DecodeEach(samples, past) - target), random);
        });
    }
}
