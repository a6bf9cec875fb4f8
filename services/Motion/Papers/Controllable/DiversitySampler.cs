using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Maps one draw of noise to <see cref="Count"/> latents z_t whose motions all differ (Gu et al., equations 17 to 20).
/// </summary>
internal sealed class DiversitySampler : nn.Module
{
    public const int Count = 10;

    private const int Width = 256;
    private const float KlWeight = 0.01f, ValidityWeight = 0.7f;

    private readonly ControllableSizes _sizes;
    [ComponentName(Name = "map")] private readonly ResidualMlp _map;

    public DiversitySampler(ControllableSizes sizes) : base(nameof(DiversitySampler))
    {
        _sizes = sizes;
        _map = new(sizes.Observer.Width, Width, 1, Count * 2 * sizes.Code);
        RegisterComponents();
    }

    /// <returns>[batch, count, latent], and their KL divergence from the prior.</returns>
    public (Tensor Latents, Tensor KlDivergence) Sample(CvaePath top, Tensor past, Generator random)
    {
        var observed = top.EncodePast(past);
        var prior = top.Prior(observed);
        // The affine map (A, b) is learned in units of the prior, so its KL divergence is measured from a standard normal.
        var outputs = _map.call(observed).view(past.shape[0], Count, -1).chunk(2, 2);
        var standard = new Gaussian(outputs[0], outputs[1].tanh());
        var noise = Gaussian.Noise([past.shape[0], 1, _sizes.Code], random, past.device);
        var latents = prior.Mean.unsqueeze(1) + prior.LogStd.exp().unsqueeze(1) *
            (standard.Mean + standard.LogStd.exp() * noise);
        return (latents, standard.KlDivergence().mean());
    }

    /// <param name="futures">[batch, count, keyframes, features]: the decoded samples.</param>
    /// <param name="negativeLogLikelihood">Of their postures under the pose prior.</param>
    public Tensor Loss(Tensor futures, Tensor klDivergence, Tensor negativeLogLikelihood)
    {
        var upper = futures.narrow(3, PosePca.Lower, PosePca.Upper).flatten(2) / MathF.Sqrt(MotionWindows.FutureLength);
        var squaredNorms = upper.square().sum(2);
        var squaredDistances = squaredNorms.unsqueeze(1) + squaredNorms.unsqueeze(2) - upper.matmul(upper.transpose(1, 2)) * 2;
        var distances = (squaredDistances.clamp_min(1e-4f) + eye(Count, device: upper.device) * 1e4f).sqrt();
        // The nearest pair's distance alone would give a gradient to just two predictions at each step. So every prediction's
        // distance to its nearest neighbour counts as well.
        var nearest = distances.min(2).values.clamp_max(_sizes.SamplerSpread);
        return klDivergence * KlWeight + negativeLogLikelihood.mean() * ValidityWeight -
            (nearest.mean() + nearest.min(1).values.mean()) / 2;
    }
}
