using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>A normal distribution with independent dimensions. Both tensors are [..., code].</summary>
internal sealed record Gaussian(Tensor Mean, Tensor LogDeviation)
{
    // A network starts out sure of its codes, or its decoder would learn to ignore them.
    private const float FirstLogDeviation = -1.5f;

    /// <param name="outputs">[..., 2 × code], from a network.</param>
    public static Gaussian From(Tensor outputs)
    {
        var halves = outputs.chunk(2, -1);
        return new(halves[0], (halves[1] + FirstLogDeviation).clamp(-6f, 2f));
    }

    public static Tensor Noise(long[] shape, Generator random, Device device) => randn(shape, generator: random).to(device);

    public Tensor Draw(Generator random, float spread = 1) =>
        Mean + LogDeviation.exp() * Noise(Mean.shape, random, Mean.device) * spread;

    /// <summary>The Kullback-Leibler divergence in nats, of each in the batch.</summary>
    /// <param name="prior">The standard normal distribution, if null.</param>
    public Tensor Divergences(Gaussian? prior = null)
    {
        var logRatio = prior is null ? LogDeviation : LogDeviation - prior.LogDeviation;
        var miss = prior is null ? Mean : (Mean - prior.Mean) / prior.LogDeviation.exp();
        return (((logRatio * 2).exp() + miss.square() - 1) / 2 - logRatio).sum(-1);
    }
}
