using Reenact.Learning;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

internal enum Bottleneck { None, KlBudget, KlBudgetAndAdversary }

/// <summary>
/// A VAE that encodes the behavior of a sequence, and decodes it from any starting posture (Blattmann et al., 2021, equation 5).
/// </summary>
internal sealed class BehaviorAutoencoder : nn.Module
{
    // The adversary predicts the postures from the latent. Neighbouring ones are alike, so every third keyframe is enough.
    private const int AdversaryStride = 3, AdversaryWidth = 256;
    private const float InitialMultiplier = 0.002f, AscentRate = 0.01f, MaxMultiplier = 1;

    private readonly BehaviorSizes _sizes;
    private readonly Bottleneck _bottleneck;
    [ComponentName(Name = "encoder")] private readonly RecurrentEncoder _encoder;
    [ComponentName(Name = "posterior")] private readonly Linear _posterior;
    [ComponentName(Name = "decoder")] private readonly ResidualDecoder _decoder;
    [ComponentName(Name = "adversary")] private readonly ResidualMlp? _adversary;

    public BehaviorAutoencoder(BehaviorSizes sizes, Bottleneck bottleneck) : base(nameof(BehaviorAutoencoder))
    {
        (_sizes, _bottleneck) = (sizes, bottleneck);
        _encoder = new(PosePca.Size, sizes.Encoder);
        _posterior = nn.Linear(sizes.Encoder.Width, 2 * sizes.Code);
        _decoder = new(PosePca.Size, sizes.Code, sizes.Decoder);
        if (bottleneck == Bottleneck.KlBudgetAndAdversary)
            _adversary = new(sizes.Code, AdversaryWidth, 1, (MotionWindows.FutureLength / AdversaryStride + 1) * PosePca.Size);
        RegisterComponents();
        register_buffer("multiplier", full([1], InitialMultiplier));
    }

    /// <summary>γ_KL, the Lagrange multiplier of the KL budget. It is a buffer, so a checkpoint keeps it.</summary>
    private Tensor Multiplier => get_buffer("multiplier")!;

    /// <param name="future">[batch, future keyframes, features]</param>
    public Gaussian Encode(Tensor future) => Gaussian.From(_posterior.call(_encoder.call(future)));

    /// <param name="behavior">[batch, latent]</param>
    /// <param name="posture">[batch, features]</param>
    /// <returns>[batch, future keyframes, features]</returns>
    public Tensor Decode(Tensor behavior, Tensor posture) => _decoder.Decode(behavior, posture, MotionWindows.FutureLength);

    public Tensor Loss(TrainingBatch batch, Generator random, float transferWeight = 0)
    {
        var posterior = Encode(batch.Input.Future());
        var latent = _bottleneck == Bottleneck.None ? posterior.Mean : posterior.Sample(random);
        var loss = batch.MeanLoss(Losses.Distance(Decode(latent, batch.Target.Posture()) - batch.Target.Future()));
        if (_bottleneck == Bottleneck.None)
            return loss;

        var klDivergence = posterior.KlDivergence().mean();
        loss += Multiplier.clone().squeeze() * klDivergence;
        // Dual ascent, on the multiplier's logarithm, so that one rate serves whatever its size.
        var excess = (klDivergence.detach() / _sizes.BudgetNats - 1).clamp(-1f, 1f);
        Multiplier.mul_((excess * AscentRate).exp()).clamp_(1e-5f, MaxMultiplier);
        if (_adversary is null)
            return loss;

        if (transferWeight > 0)
        {
            var (half, postures) = (batch.RealCount / 2, batch.Input.Posture());
            var source = posterior.Mean.narrow(0, 0, half);
            var reenacted = Decode(source, postures.narrow(0, half, half));
            loss += Losses.Norm(Encode(reenacted).Mean - source).mean() * transferWeight;
        }

        var truePostures = batch.Input.narrow(0, 0, batch.RealCount)
            .slice(1, MotionWindows.PastLength - 1, MotionWindows.Length, AdversaryStride);
        var predicted = _adversary.call(GradientReversal.Apply(latent.narrow(0, 0, batch.RealCount), _sizes.AdversaryWeight));
        return loss + Losses.Norm(predicted.view(truePostures.shape) - truePostures).mean();
    }
}
