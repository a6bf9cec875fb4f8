using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>A normal distribution with diagonal covariance. Both tensors are [..., latent].</summary>
internal sealed record Gaussian(Tensor Mean, Tensor LogStd)
{
    // The posterior starts out narrow, or the decoder would learn to ignore the latent (posterior collapse).
    private const float InitialLogStd = -1.5f;

    /// <param name="outputs">[..., 2 × latent], from a network.</param>
    public static Gaussian From(Tensor outputs)
    {
        var halves = outputs.chunk(2, -1);
        return new(halves[0], (halves[1] + InitialLogStd).clamp(-6f, 2f));
    }

    public static Tensor Noise(long[] shape, Generator random, Device device) => randn(shape, generator: random).to(device);

    /// <summary>Samples by the reparameterisation trick, so that gradients reach the mean and the standard deviation.</summary>
    public Tensor Sample(Generator random, float temperature = 1) =>
        Mean + LogStd.exp() * Noise(Mean.shape, random, Mean.device) * temperature;

    /// <summary>The Kullback-Leibler (KL) divergence from the prior in nats, for each item of the batch.</summary>
    /// <param name="prior">The standard normal distribution, if null.</param>
    public Tensor KlDivergence(Gaussian? prior = null)
    {
        var logRatio = prior is null ? LogStd : LogStd - prior.LogStd;
        var meanGap = prior is null ? Mean : (Mean - prior.Mean) / prior.LogStd.exp();
        return (((logRatio * 2).exp() + meanGap.square() - 1) / 2 - logRatio).sum(-1);
    }
}
