using Reenact.Learning;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// A normalising flow, which is an invertible map between data and standard normal noise: blocks of actnorm, an affine coupling
/// and a shuffle (Kingma and Dhariwal, 2018).
/// </summary>
internal sealed class NormalisingFlow : nn.Module
{
    // The shuffle takes every seventh number, so the size must be no multiple of seven.
    private const int ShuffleStride = 7;

    private readonly int _size;
    [ComponentName(Name = "logScales")] private readonly Parameter _logScales;
    [ComponentName(Name = "shifts")] private readonly Parameter _shifts;
    [ComponentName(Name = "couplings")] private readonly ModuleList<ResidualMlp> _couplings;

    public NormalisingFlow(int size, int blocks, int width) : base(nameof(NormalisingFlow))
    {
        _size = size;
        (_logScales, _shifts) = (nn.Parameter(zeros(blocks * size)), nn.Parameter(zeros(blocks * size)));
        _couplings = nn.ModuleList([.. Enumerable.Range(0, blocks).Select(_ => new ResidualMlp(size / 2, width, 0, size))]);
        RegisterComponents();
    }

    /// <param name="data">[batch, size]</param>
    /// <returns>[batch, size], and the logarithm of the Jacobian's determinant, [batch].</returns>
    public (Tensor Noise, Tensor LogDeterminant) ToNoise(Tensor data)
    {
        var (logDeterminant, shuffle) = (_logScales.sum(), Shuffle(data.device));
        for (var block = 0; block < _couplings.Count; block++)
        {
            var halves = (data * Of(_logScales, block).exp() + Of(_shifts, block)).chunk(2, 1);
            var (logScale, shift) = Coupling(block, halves[0]);
            data = cat([halves[1] * logScale.exp() + shift, halves[0]], 1).index_select(1, shuffle);
            logDeterminant = logDeterminant + logScale.sum(1);
        }

        return (data, logDeterminant);
    }

    public Tensor FromNoise(Tensor noise)
    {
        var unshuffle = Shuffle(noise.device).argsort();
        for (var block = _couplings.Count - 1; block >= 0; block--)
        {
            var halves = noise.index_select(1, unshuffle).chunk(2, 1);
            var (logScale, shift) = Coupling(block, halves[1]);
            var uncoupled = cat([halves[1], (halves[0] - shift) / logScale.exp()], 1);
            noise = (uncoupled - Of(_shifts, block)) / Of(_logScales, block).exp();
        }

        return noise;
    }

    /// <returns>[batch]: the negative log-likelihood (NLL), in nats per dimension.</returns>
    public Tensor NegativeLogLikelihood(Tensor data)
    {
        var (noise, logDeterminant) = ToNoise(data);
        return (noise.square().sum(1) / 2 - logDeterminant) / _size + MathF.Log(MathF.Tau) / 2;
    }

    private Tensor Of(Tensor values, int block) => values.narrow(0, block * _size, _size);

    private Tensor Shuffle(Device device) => arange(_size, device: device) * ShuffleStride % _size;

    private (Tensor LogScale, Tensor Shift) Coupling(int block, Tensor kept)
    {
        var halves = _couplings[block].call(kept).chunk(2, 1);
        return (halves[0].tanh(), halves[1]);
    }
}
