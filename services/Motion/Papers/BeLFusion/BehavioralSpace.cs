using Reenact.Learning;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// The behaviour encoder, and the coupler that joins a behaviour to an ongoing motion (Barquero et al., 2023, figure 3).
/// </summary>
internal sealed class BehavioralSpace : nn.Module
{
    // C: the last observed keys, which tell the coupler the motion's speed and direction.
    private const int TargetKeys = 3, ContextSize = 128;

    private readonly BeLFusionSizes sizes;
    private readonly SequenceReader encoder;
    private readonly Linear posterior;
    private readonly Perceptron context;
    private readonly ResidualDecoder coupler, adversary;

    public BehavioralSpace(BeLFusionSizes sizes) : base(nameof(BehavioralSpace))
    {
        this.sizes = sizes;
        encoder = new(PoseSpace.Size, sizes.Encoder);
        posterior = nn.Linear(sizes.Encoder.Width, 2 * sizes.Code);
        context = new(TargetKeys * PoseSpace.Size, ContextSize, 0, ContextSize);
        coupler = new(PoseSpace.Size, sizes.Code + ContextSize, sizes.Coupler);
        adversary = new(PoseSpace.Size, sizes.Code, sizes.Adversary);
        RegisterComponents();
    }

    public Gaussian Encode(Tensor windows) =>
        Gaussian.From(
            posterior.call(encoder.call(windows.narrow(1, Windows.PastKeys - TargetKeys, TargetKeys + Windows.FutureKeys))));

    /// <param name="behaviour">[batch, code]</param>
    /// <returns>[batch, future keys, features]</returns>
    public Tensor Couple(Tensor behaviour, Tensor past)
    {
        var target = past.narrow(1, Windows.PastKeys - TargetKeys, TargetKeys);
        var seen = cat([past.Posture(), target.diff(dim: 1).flatten(1) * 3], 1);
        return coupler.Perform(cat([behaviour, context.call(seen)], 1), past.Posture(), Windows.FutureKeys);
    }

    /// <param name="isSettled">Whether the encoder is frozen, and only the coupler goes on learning.</param>
    public Tensor Loss(Lesson lesson, Generator random, bool isSettled)
    {
        Gaussian belief;
        using (set_grad_enabled(!isSettled))
            belief = Encode(lesson.Seen);
        var code = belief.Draw(random);
        var loss = lesson.Mean(Losses.Distance(Couple(code, lesson.Wanted.Past()) - lesson.Wanted.Future()));
        if (isSettled)
            return loss;
        var real = lesson.Seen.narrow(0, 0, lesson.Real);
        var guess = adversary.Perform(
            Losses.Opposed(code.narrow(0, 0, lesson.Real), sizes.AdversaryWeight), zeros_like(real.Posture()),
            Windows.FutureKeys);
        return loss + lesson.Divergence(belief) * sizes.DivergenceWeight + Losses.Length(guess - real.Future()).mean();
    }
}
