using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>h_λ: sums up the observed keys for the denoiser. It is trained first, as an autoencoder.</summary>
internal sealed class ObservationEncoder : nn.Module<Tensor, Tensor>
{
    private const int Width = 200;

    [ComponentName(Name = "reader")] private readonly RecurrentEncoder _reader;
    [ComponentName(Name = "summary")] private readonly ResidualMlp _summary;
    [ComponentName(Name = "decoder")] private readonly ResidualDecoder _decoder;

    public ObservationEncoder(BeLFusionSizes sizes) : base(nameof(ObservationEncoder))
    {
        _reader = new(PosePca.Size, sizes.Observer);
        _summary = new(sizes.Observer.Width, Width, 0, sizes.Observation);
        _decoder = new(PosePca.Size, sizes.Observation, sizes.Observer);
        RegisterComponents();
    }

    /// <param name="input">[batch, past keys, features]</param>
    /// <returns>[batch, observation], from -1 to 1.</returns>
    public override Tensor forward(Tensor input) => _summary.call(_reader.call(input)).tanh();

    /// <summary>The past is told backwards, so that its latest keys are kept best.</summary>
    public Tensor Loss(Tensor past) =>
        Losses.Distance(_decoder.Perform(call(past), zeros_like(past.Posture()), MotionWindows.PastKeys) - past.flip(1)).mean();
}
