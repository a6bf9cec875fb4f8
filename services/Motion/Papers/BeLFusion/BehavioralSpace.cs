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
    // C: the last observed keyframes, which tell the coupler the motion's speed and direction.
    private const int TargetKeyframes = 3, ContextSize = 128;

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
        _context = new(TargetKeyframes * PosePca.Size, ContextSize, 0, ContextSize);
        _coupler = new(PosePca.Size, sizes.Code + ContextSize, sizes.Coupler);
        _adversary = new(PosePca.Size, sizes.Code, sizes.Adversary);
        RegisterComponents();
    }

    public Gaussian Encode(Tensor windows)
    {
        var first = MotionWindows.PastLength - TargetKeyframes;
        var keyframes = windows.narrow(1, first, TargetKeyframes + MotionWindows.FutureLength);
        return Gaussian.From(_posterior.call(_encoder.call(keyframes)));
    }

    /// <param name="behavior">[batch, latent]</param>
    /// <returns>[batch, future keyframes, features]</returns>
    public Tensor Couple(Tensor behavior, Tensor past)
    {
        var target = past.narrow(1, MotionWindows.PastLength - TargetKeyframes, TargetKeyframes);
        var motion = cat([past.Posture(), target.diff(dim: 1).flatten(1) * 3], 1);
        return _coupler.Decode(cat([behavior, _context.call(motion)], 1), past.Posture(), MotionWindows.FutureLength);
    }

    /// <param name="isEncoderFrozen">If so, only the coupler goes on learning.</param>
    public Tensor Loss(TrainingBatch batch, Generator random, bool isEncoderFrozen)
    {
        Gaussian posterior;
        using (set_grad_enabled(!isEncoderFrozen))
            posterior = Encode(batch.Input);
        var latent = posterior.Sample(random);
        var loss = batch.MeanLoss(Losses.Distance(Couple(latent, batch.Target.Past()) - batch.Target.Future()));
        if (isEncoderFrozen)
            return loss;
        var real = batch.Input.narrow(0, 0, batch.RealCount);
        var reversed = GradientReversal.Apply(latent.narrow(0, 0, batch.RealCount), _sizes.AdversaryWeight);
        var predicted = _adversary.Decode(reversed, zeros_like(real.Posture()), MotionWindows.FutureLength);
        return loss + batch.MeanKlDivergence(posterior) * _sizes.DivergenceWeight +
            Losses.Norm(predicted - real.Future()).mean();
    }
}
