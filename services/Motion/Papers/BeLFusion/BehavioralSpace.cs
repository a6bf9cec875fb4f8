using Reenact.Learning;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// The behavior encoder, and the coupler that joins a behavior to an ongoing motion (Barquero et al., 2023, figure 3).
/// </summary>
internal sealed class BehavioralSpace : nn.Module
{
    // C: the last observed keys, which tell the coupler the motion's speed and direction.
    private const int TargetKeys = 3, ContextSize = 128;

    private readonly BeLFusionSizes _sizes;
    [ComponentName(Name = "encoder")] private readonly RecurrentEncoder _encoder;
    [ComponentName(Name = "posterior")] private readonly Linear _posterior;
    [ComponentName(Name = "context")] private readonly ResidualMlp _context;
    [ComponentName(Name = "coupler")] private readonly ResidualDecoder _coupler;
    [ComponentName(Name = "adversary")] private readonly ResidualDecoder _adversary;

    public BehavioralSpace(BeLFusionSizes sizes) : base(nameof(BehavioralSpace))
    {
        _sizes = sizes;
        _encoder = new(PosePca.Size, sizes.Encoder);
        _posterior = nn.Linear(sizes.Encoder.Width, 2 * sizes.Code);
        _context = new(TargetKeys * PosePca.Size, ContextSize, 0, ContextSize);
        _coupler = new(PosePca.Size, sizes.Code + ContextSize, sizes.Coupler);
        _adversary = new(PosePca.Size, sizes.Code, sizes.Adversary);
        RegisterComponents();
    }

    public Gaussian Encode(Tensor windows) =>
        Gaussian.From(
            _posterior.call(_encoder.call(windows.narrow(1, MotionWindows.PastKeys - TargetKeys, TargetKeys + MotionWindows.FutureKeys))));

    /// <param name="behavior">[batch, code]</param>
    /// <returns>[batch, future keys, features]</returns>
    public Tensor Couple(Tensor behavior, Tensor past)
    {
        var target = past.narrow(1, MotionWindows.PastKeys - TargetKeys, TargetKeys);
        var seen = cat([past.Posture(), target.diff(dim: 1).flatten(1) * 3], 1);
        return _coupler.Perform(cat([behavior, _context.call(seen)], 1), past.Posture(), MotionWindows.FutureKeys);
    }

    /// <param name="isSettled">Whether the encoder is frozen, and only the coupler goes on learning.</param>
    public Tensor Loss(TrainingBatch lesson, Generator random, bool isSettled)
    {
        Gaussian belief;
        using (set_grad_enabled(!isSettled))
            belief = Encode(lesson.Seen);
        var code = belief.Draw(random);
        var loss = lesson.Mean(Losses.Distance(Couple(code, lesson.Wanted.Past()) - lesson.Wanted.Future()));
        if (isSettled)
            return loss;
        var real = lesson.Seen.narrow(0, 0, lesson.Real);
        var guess = _adversary.Perform(
            Losses.Opposed(code.narrow(0, 0, lesson.Real), _sizes.AdversaryWeight), zeros_like(real.Posture()),
            MotionWindows.FutureKeys);
        return loss + lesson.Divergence(belief) * _sizes.DivergenceWeight + Losses.Length(guess - real.Future()).mean();
    }
}
