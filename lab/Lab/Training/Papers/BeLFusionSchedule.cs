using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>The phases in which BeLFusion is trained.</summary>
internal static class BeLFusionSchedule
{
    public static IEnumerable<TrainingPhase> Phases(BeLFusionModel model, BatchSampler lessons)
    {
        var (sizes, behaviors, observer, diffusion) = (model.Sizes, model.Behaviors, model.Observer, model.Diffusion);
        var (steps, rate, few) = (sizes.Steps, sizes.LearningRate, (sizes.Steps + 4) / 5);
        yield return new("behavioral space", behaviors, steps, rate, random =>
            behaviors.Loss(lessons.Draw(sizes.Batch, random), random, isSettled: false));
        yield return new("rehearsal", behaviors, few, rate / 2, random =>
            behaviors.Loss(lessons.Draw(sizes.Batch, random, isRehearsal: true), random, isSettled: false));
        yield return new("coupler", behaviors, (few + 1) / 2, rate / 4, random =>
            behaviors.Loss(lessons.Draw(sizes.Batch, random, isRehearsal: true), random, isSettled: true));
        yield return new("observation encoder", observer, few, rate, random =>
            observer.Loss(lessons.Draw(sizes.Batch, random).Seen.Past()));
        TrainingPhase.Freeze(behaviors);
        TrainingPhase.Freeze(observer);
        yield return new("diffusion", diffusion, (steps + 1) / 2, rate / 2, random =>
        {
            var windows = lessons.Draw(sizes.Batch, random).Seen;
            var (codes, past) = (model.Encode(windows), windows.Past());
            var coded = model.Perform(codes, past).unsqueeze(1);
            return diffusion.Loss(codes, observer.call(past), tries => Losses.Distance(model.PerformEach(tries, past) - coded), random);
        });
    }
}
