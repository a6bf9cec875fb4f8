using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>BeLFusion: latent diffusion for behavior-driven motion prediction (Barquero et al., 2023).</summary>
internal sealed class BeLFusionModel : PaperModel
{
    private readonly BeLFusionSizes _sizes;
    [ComponentName(Name = "behaviours")] private readonly BehavioralSpace _behaviors;
    [ComponentName(Name = "observer")] private readonly ObservationEncoder _observer;
    [ComponentName(Name = "diffusion")] private readonly LatentDiffusion _diffusion;

    public BeLFusionModel(BeLFusionSizes sizes) : base(nameof(BeLFusionModel))
    {
        _sizes = sizes;
        (_behaviors, _observer, _diffusion) = (new(sizes), new(sizes), new(sizes));
        RegisterComponents();
    }

    public BehavioralSpace Behaviors => _behaviors;

    public ObservationEncoder Observer => _observer;

    public LatentDiffusion Diffusion => _diffusion;

    public override BeLFusionSizes Sizes => _sizes;

    public override Tensor Encode(Tensor windows) => _behaviors.Encode(windows).Mean;

    public override Tensor Decode(Tensor latents, Tensor past) => _behaviors.Couple(latents, past);

    public override Tensor SamplePrior(Tensor past, int samples, Generator random) =>
        SamplePrior(past, samples, random, NoiseSchedule.Steps);

    public Tensor SamplePrior(Tensor past, int samples, Generator random, int steps) =>
        _diffusion.Sample(_observer.call(past), samples, random, steps);
}
