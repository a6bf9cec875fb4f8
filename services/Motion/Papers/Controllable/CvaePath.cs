using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>One conditional VAE with a learned prior: a path in Gu et al.'s figure 2.</summary>
internal sealed class CvaePath : nn.Module
{
    private const int HeadWidth = 160;

    [ComponentName(Name = "observer")] private readonly RecurrentEncoder _observer;
    [ComponentName(Name = "encoder")] private readonly RecurrentEncoder _encoder;
    [ComponentName(Name = "prior")] private readonly ResidualMlp _prior;
    [ComponentName(Name = "posterior")] private readonly ResidualMlp _posterior;
    [ComponentName(Name = "decoder")] private readonly ResidualDecoder _decoder;

    /// <param name="borrowed">The size of another path's code, which the decoder takes beside its own.</param>
    public CvaePath(ControllableSizes sizes, int features, RecurrenceSize decoderSize, int borrowed) : base(nameof(CvaePath))
    {
        (_observer, _encoder) = (new(features, sizes.Observer), new(features, sizes.Encoder));
        _prior = new(sizes.Observer.Width, HeadWidth, 0, 2 * sizes.Code);
        _posterior = new(sizes.Observer.Width + sizes.Encoder.Width, HeadWidth, 0, 2 * sizes.Code);
        _decoder = new(features, sizes.Code + borrowed + 2 * features, decoderSize);
        RegisterComponents();
    }

    /// <returns>[batch, width]</returns>
    public Tensor Observe(Tensor past) => _observer.call(past);

    /// <summary>p(z | c)</summary>
    public Gaussian Expect(Tensor observed)
    {
        var (mean, logDeviation) = Gaussian.From(_prior.call(observed));
        return new(mean, logDeviation + 1.5f);
    }

    /// <summary>q(z | x, c)</summary>
    public Gaussian Encode(Tensor future, Tensor observed) =>
        Gaussian.From(_posterior.call(cat([_encoder.call(future), observed], 1)));

    /// <returns>[batch, future keys, features]</returns>
    public Tensor Decode(Tensor codes, Tensor past)
    {
        var (posture, last) = (past.Posture(), MotionWindows.PastKeys - 1);
        var recent = cat([(posture - past.select(1, last - 1)) * 3, posture - past.select(1, last / 2)], 1);
        return _decoder.Perform(cat([codes, recent], 1), posture, MotionWindows.FutureKeys);
    }
}
