using Reenact.Learning;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

internal enum Bottleneck { None, Budget, BudgetAndAdversary }

/// <summary>Takes behavior from a sequence, and performs it from any posture (Blattmann et al., 2021, equation 5).</summary>
internal sealed class BehaviorAutoencoder : nn.Module
{
    // The adversary predicts every third key: postures are its business, and neighbouring ones are alike.
    private const int AdversaryStride = 3, AdversaryWidth = 256;
    private const float FirstMultiplier = 0.002f, AscentRate = 0.01f, LargestMultiplier = 1;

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
        if (bottleneck == Bottleneck.BudgetAndAdversary)
            _adversary = new(sizes.Code, AdversaryWidth, 1, (MotionWindows.FutureKeys / AdversaryStride + 1) * PosePca.Size);
        RegisterComponents();
        register_buffer("multiplier", full([1], FirstMultiplier));
    }

    /// <summary>γ_KL. It is a buffer, so a checkpoint keeps it.</summary>
    private Tensor Multiplier => get_buffer("multiplier")!;

    /// <param name="future">[batch, future keys, features]</param>
    public Gaussian Encode(Tensor future) => Gaussian.From(_posterior.call(_encoder.call(future)));

    /// <param name="behavior">[batch, code]</param>
    /// <param name="posture">[batch, features]</param>
    /// <returns>[batch, future keys, features]</returns>
    public Tensor Perform(Tensor behavior, Tensor posture) => _decoder.Perform(behavior, posture, MotionWindows.FutureKeys);

    public Tensor Loss(TrainingBatch lesson, Generator random, float transferWeight = 0)
    {
        var belief = Encode(lesson.Seen.Future());
        var code = _bottleneck == Bottleneck.None ? belief.Mean : belief.Draw(random);
        var loss = lesson.Mean(Losses.Distance(Perform(code, lesson.Wanted.Posture()) - lesson.Wanted.Future()));
        if (_bottleneck == Bottleneck.None)
            return loss;

        var divergence = belief.Divergences().mean();
        loss += Multiplier.clone().squeeze() * divergence;
        // Dual ascent, on the multiplier's logarithm, so that one rate serves whatever its size.
        var excess = (divergence.detach() / _sizes.BudgetNats - 1).clamp(-1f, 1f);
        Multiplier.mul_((excess * AscentRate).exp()).clamp_(1e-5f, LargestMultiplier);
        if (_adversary is null)
            return loss;

        if (transferWeight > 0)
        {
            var (half, postures) = (lesson.Real / 2, lesson.Seen.Posture());
            var source = belief.Mean.narrow(0, 0, half);
            loss += Losses.Length(Encode(Perform(source, postures.narrow(0, half, half))).Mean - source).mean() * transferWeight;
        }

        var hidden = lesson.Seen.narrow(0, 0, lesson.Real).slice(1, MotionWindows.PastKeys - 1, MotionWindows.Keys, AdversaryStride);
        var guess = _adversary.call(Losses.Opposed(code.narrow(0, 0, lesson.Real), _sizes.AdversaryWeight));
        return loss + Losses.Length(guess.view(hidden.shape) - hidden).mean();
    }
}
