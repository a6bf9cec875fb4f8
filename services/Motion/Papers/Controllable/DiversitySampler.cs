using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Maps one draw of noise to <see cref="Count"/> codes z_t whose motions all differ (Gu et al., equations 17 to 20).
/// </summary>
internal sealed class DiversitySampler : nn.Module
{
    public const int Count = 10;

    private const int Width = 256;
    private const float DivergenceWeight = 0.01f, ValidityWeight = 0.7f;

    private readonly ControllableSizes _sizes;
    [ComponentName(Name = "map")] private readonly ResidualMlp _map;

    public DiversitySampler(ControllableSizes sizes) : base(nameof(DiversitySampler))
    {
        _sizes = sizes;
        _map = new(sizes.Observer.Width, Width, 1, Count * 2 * sizes.Code);
        RegisterComponents();
    }

    /// <returns>[batch, count, code], and their divergence from the prior.</returns>
    public (Tensor Codes, Tensor Divergence) Draw(CvaePath top, Tensor past, Generator random)
    {
        var observed = top.Observe(past);
        var prior = top.Expect(observed);
        // A and b are learned in the prior's own units, so the divergence from it is that from a standard normal.
        var outputs = _map.call(observed).view(past.shape[0], Count, -1).chunk(2, 2);
        var standard = new Gaussian(outputs[0], outputs[1].tanh());
        var noise = Gaussian.Noise([past.shape[0], 1, _sizes.Code], random, past.device);
        var codes = prior.Mean.unsqueeze(1) + prior.LogDeviation.exp().unsqueeze(1) *
            (standard.Mean + standard.LogDeviation.exp() * noise);
        return (codes, standard.Divergences().mean());
    }

    /// <param name="futures">[batch, count, keys, features]: what the drawn codes perform.</param>
    /// <param name="surprise">Of their postures under the pose prior.</param>
    public Tensor Loss(Tensor futures, Tensor divergence, Tensor surprise)
    {
        var upper = futures.narrow(3, PosePca.Lower, PosePca.Upper).flatten(2) / MathF.Sqrt(MotionWindows.FutureKeys);
        var lengths = upper.square().sum(2);
        var squares = lengths.unsqueeze(1) + lengths.unsqueeze(2) - upper.matmul(upper.transpose(1, 2)) * 2;
        var apart = (squares.clamp_min(1e-4f) + eye(Count, device: upper.device) * 1e4f).sqrt();
        // Each prediction's nearest neighbour, and the nearest pair of all: that alone would move two of them a step.
        var nearest = apart.min(2).values.clamp_max(_sizes.SamplerSpread);
        return divergence * DivergenceWeight + surprise.mean() * ValidityWeight -
            (nearest.mean() + nearest.min(1).values.mean()) / 2;
    }
}
