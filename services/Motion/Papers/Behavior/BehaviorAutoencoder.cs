using Reenact.Learning;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Reenact.Motion;

internal enum Bottleneck { None, Budget, BudgetAndAdversary }

/// <summary>Takes behaviour from a sequence, and performs it from any posture (Blattmann et al., 2021, equation 5).</summary>
internal sealed class BehaviorAutoencoder : nn.Module
{
    // The adversary predicts every third key: postures are its business, and neighbouring ones are alike.
    private const int AdversaryStride = 3, AdversaryWidth = 256;
    private const float FirstMultiplier = 0.002f, AscentRate = 0.01f, LargestMultiplier = 1;

    private readonly BehaviorSizes sizes;
    private readonly Bottleneck bottleneck;
    private readonly SequenceReader encoder;
    private readonly Linear posterior;
    private readonly ResidualDecoder decoder;
    private readonly Perceptron? adversary;

    public BehaviorAutoencoder(BehaviorSizes sizes, Bottleneck bottleneck) : base(nameof(BehaviorAutoencoder))
    {
        (this.sizes, this.bottleneck) = (sizes, bottleneck);
        encoder = new(PoseSpace.Size, sizes.Encoder);
        posterior = nn.Linear(sizes.Encoder.Width, 2 * sizes.Code);
        decoder = new(PoseSpace.Size, sizes.Code, sizes.Decoder);
        if (bottleneck == Bottleneck.BudgetAndAdversary)
            adversary = new(sizes.Code, AdversaryWidth, 1, (Windows.FutureKeys / AdversaryStride + 1) * PoseSpace.Size);
        RegisterComponents();
        register_buffer("multiplier", full([1], FirstMultiplier));
    }

    /// <summary>γ_KL. It is a buffer, so a checkpoint keeps it.</summary>
    private Tensor Multiplier => get_buffer("multiplier")!;

    /// <param name="future">[batch, future keys, features]</param>
    public Gaussian Encode(Tensor future) => Gaussian.From(posterior.call(encoder.call(future)));

    /// <param name="behaviour">[batch, code]</param>
    /// <param name="posture">[batch, features]</param>
    /// <returns>[batch, future keys, features]</returns>
    public Tensor Perform(Tensor behaviour, Tensor posture) => decoder.Perform(behaviour, posture, Windows.FutureKeys);

    public Tensor Loss(Lesson lesson, Generator random, float transferWeight = 0)
    {
        var belief = Encode(lesson.Seen.Future());
        var code = bottleneck == Bottleneck.None ? belief.Mean : belief.Draw(random);
        var loss = lesson.Mean(Losses.Distance(Perform(code, lesson.Wanted.Posture()) - lesson.Wanted.Future()));
        if (bottleneck == Bottleneck.None)
            return loss;

        var divergence = belief.Divergences().mean();
        loss += Multiplier.clone().squeeze() * divergence;
        // Dual ascent, on the multiplier's logarithm, so that one rate serves whatever its size.
        var excess = (divergence.detach() / sizes.BudgetNats - 1).clamp(-1f, 1f);
        Multiplier.mul_((excess * AscentRate).exp()).clamp_(1e-5f, LargestMultiplier);
        if (adversary is null)
            return loss;

        if (transferWeight > 0)
        {
            var (half, postures) = (lesson.Real / 2, lesson.Seen.Posture());
            var source = belief.Mean.narrow(0, 0, half);
            loss += Losses.Length(Encode(Perform(source, postures.narrow(0, half, half))).Mean - source).mean() * transferWeight;
        }

        var hidden = lesson.Seen.narrow(0, 0, lesson.Real).slice(1, Windows.PastKeys - 1, Windows.Keys, AdversaryStride);
        var guess = adversary.call(Losses.Opposed(code.narrow(0, 0, lesson.Real), sizes.AdversaryWeight));
        return loss + Losses.Length(guess.view(hidden.shape) - hidden).mean();
    }
}
