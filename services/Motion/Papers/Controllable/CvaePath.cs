using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>One conditional variational autoencoder (CVAE) with a learned prior: a path in Gu et al.'s figure 2.</summary>
internal sealed class CvaePath : nn.Module
{
    private const int HeadWidth = 160;

    [ComponentName(Name = "observer")] private readonly RecurrentEncoder _observer;
    [ComponentName(Name = "encoder")] private readonly RecurrentEncoder _encoder;
    [ComponentName(Name = "prior")] private readonly ResidualMlp _prior;
    [ComponentName(Name = "posterior")] private readonly ResidualMlp _posterior;
    [ComponentName(Name = "decoder")] private readonly ResidualDecoder _decoder;

    /// <param name="extraLatentSize">The size of another path's latent, which the decoder takes beside its own.</param>
    public CvaePath(ControllableSizes sizes, int features, RecurrenceSize decoderSize, int extraLatentSize)
        : base(nameof(CvaePath))
    {
        (_observer, _encoder) = (new(features, sizes.Observer), new(features, sizes.Encoder));
        _prior = new(sizes.Observer.Width, HeadWidth, 0, 2 * sizes.Code);
        _posterior = new(sizes.Observer.Width + sizes.Encoder.Width, HeadWidth, 0, 2 * sizes.Code);
        _decoder = new(features, sizes.Code + extraLatentSize + 2 * features, decoderSize);
        RegisterComponents();
    }

    /// <returns>[batch, width]</returns>
    public Tensor EncodePast(Tensor past) => _observer.call(past);

    /// <summary>The prior, p(z | c).</summary>
    public Gaussian Prior(Tensor observed)
    {
        var (mean, logStd) = Gaussian.From(_prior.call(observed));
        return new(mean, logStd + 1.5f);
    }

    /// <summary>The posterior, q(z | x, c).</summary>
    public Gaussian Posterior(Tensor future, Tensor observed) =>
        Gaussian.From(_posterior.call(cat([_encoder.call(future), observed], 1)));

    /// <returns>[batch, future keyframes, features]</returns>
    public Tensor Decode(Tensor latents, Tensor past)
    {
        var (posture, last) = (past.Posture(), MotionWindows.PastLength - 1);
        var recent = cat([(posture - past.select(1, last - 1)) * 3, posture - past.select(1, last / 2)], 1);
        return _decoder.Decode(cat([latents, recent], 1), posture, MotionWindows.FutureLength);
    }
}
