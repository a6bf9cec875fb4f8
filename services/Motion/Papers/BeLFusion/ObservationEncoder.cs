using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>h_λ: encodes the observed keyframes for the denoiser. It is trained first, as an autoencoder.</summary>
internal sealed class ObservationEncoder : nn.Module<Tensor, Tensor>
{
    private const int Width = 200;

    [ComponentName(Name = "reader")] private readonly RecurrentEncoder _encoder;
    [ComponentName(Name = "summary")] private readonly ResidualMlp _projection;
    [ComponentName(Name = "decoder")] private readonly ResidualDecoder _decoder;

    public ObservationEncoder(BeLFusionSizes sizes) : base(nameof(ObservationEncoder))
    {
        _encoder = new(PosePca.Size, sizes.Observer);
        _projection = new(sizes.Observer.Width, Width, 0, sizes.Observation);
        _decoder = new(PosePca.Size, sizes.Observation, sizes.Observer);
        RegisterComponents();
    }

    /// <param name="input">[batch, past keyframes, features]</param>
    /// <returns>[batch, observation], from -1 to 1.</returns>
    public override Tensor forward(Tensor input) => _projection.call(_encoder.call(input)).tanh();

    /// <summary>The past is reconstructed in reverse, so that its latest keyframes are kept best.</summary>
    public Tensor Loss(Tensor past) =>
        Losses.Distance(_decoder.Decode(call(past), zeros_like(past.Posture()), MotionWindows.PastLength) - past.flip(1))
            .mean();
}
