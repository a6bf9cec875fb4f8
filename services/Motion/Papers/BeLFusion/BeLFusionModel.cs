using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>BeLFusion: latent diffusion for behaviour-driven motion prediction (Barquero et al., 2023).</summary>
internal sealed class BeLFusionModel : PaperModel
{
    private readonly BeLFusionSizes sizes;
    private readonly BehavioralSpace behaviours;
    private readonly ObservationEncoder observer;
    private readonly Diffusion diffusion;

    public BeLFusionModel(BeLFusionSizes sizes) : base(nameof(BeLFusionModel))
    {
        this.sizes = sizes;
        (behaviours, observer, diffusion) = (new(sizes), new(sizes), new(sizes));
        RegisterComponents();
    }

    public override object Sizes => sizes;

    public override IEnumerable<TrainingPhase> Phases(Lessons lessons)
    {
        var (steps, rate, few) = (sizes.Steps, sizes.LearningRate, (sizes.Steps + 4) / 5);
        yield return new("behavioural space", behaviours, steps, rate, random =>
            behaviours.Loss(lessons.Draw(sizes.Batch, random), random, isSettled: false));
        yield return new("rehearsal", behaviours, few, rate / 2, random =>
            behaviours.Loss(lessons.Draw(sizes.Batch, random, isRehearsal: true), random, isSettled: false));
        yield return new("coupler", behaviours, (few + 1) / 2, rate / 4, random =>
            behaviours.Loss(lessons.Draw(sizes.Batch, random, isRehearsal: true), random, isSettled: true));
        yield return new("observation encoder", observer, few, rate, random =>
            observer.Loss(lessons.Draw(sizes.Batch, random).Seen.Past()));
        Freeze(behaviours);
        Freeze(observer);
        yield return new("diffusion", diffusion, (steps + 1) / 2, rate / 2, random =>
        {
            var windows = lessons.Draw(sizes.Batch, random).Seen;
            var (codes, past) = (Encode(windows), windows.Past());
            var coded = Perform(codes, past).unsqueeze(1);
            return diffusion.Loss(codes, observer.call(past), tries => Losses.Distance(PerformEach(tries, past) - coded), random);
        });
    }

    public override Tensor Encode(Tensor windows) => behaviours.Encode(windows).Mean;

    public override Tensor Perform(Tensor codes, Tensor past) => behaviours.Couple(codes, past);

    public override Tensor Imagine(Tensor past, int samples, Generator random) => Imagine(past, samples, random, Diffusion.Steps);

    public Tensor Imagine(Tensor past, int samples, Generator random, int steps) =>
        diffusion.Sample(observer.call(past), samples, random, steps);
}
