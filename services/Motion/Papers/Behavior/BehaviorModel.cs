using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>Behavior-Driven Synthesis of Human Dynamics (Blattmann et al., 2021), with its two baselines.</summary>
internal sealed class BehaviorModel : PaperModel
{
    private readonly BehaviorSizes _sizes;
    [ComponentName(Name = "ours")] private readonly BehaviorAutoencoder _ours;
    [ComponentName(Name = "unopposed")] private readonly BehaviorAutoencoder _withoutAdversary;
    [ComponentName(Name = "plain")] private readonly BehaviorAutoencoder _plain;

    // Maps the encoder's latents to standard normal noise, and back.
    [ComponentName(Name = "flow")] private readonly NormalisingFlow _flow;

    public BehaviorModel(BehaviorSizes sizes) : base(nameof(BehaviorModel))
    {
        _sizes = sizes;
        (_ours, _flow) = (new(sizes, Bottleneck.KlBudgetAndAdversary), new(sizes.Code, sizes.FlowBlocks, sizes.FlowWidth));
        (_withoutAdversary, _plain) = (new(sizes, Bottleneck.KlBudget), new(sizes, Bottleneck.None));
        RegisterComponents();
    }

    public BehaviorAutoencoder Ours => _ours;

    public BehaviorAutoencoder WithoutAdversary => _withoutAdversary;

    public BehaviorAutoencoder Plain => _plain;

    public NormalisingFlow Flow => _flow;

    public override BehaviorSizes Sizes => _sizes;

    public override Tensor Encode(Tensor windows) => Ours.Encode(windows.Future()).Mean;

    public override Tensor Decode(Tensor latents, Tensor past) => Ours.Decode(latents, past.Posture());

    /// <summary>The prior is not conditioned on the past: any behavior may follow any posture.</summary>
    public override Tensor SamplePrior(Tensor past, int samples, Generator random) =>
        _flow.FromNoise(Gaussian.Noise([past.shape[0] * samples, _sizes.Code], random, past.device))
            .view(-1, samples, _sizes.Code);

    /// <summary>Interpolates linearly in the flow's noise space, which keeps to likely latents.</summary>
    public override Tensor Interpolate(Tensor from, Tensor to, float amount) =>
        _flow.FromNoise(base.Interpolate(_flow.ToNoise(from).Noise, _flow.ToNoise(to).Noise, amount));
}
