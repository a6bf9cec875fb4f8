using Reenact.Learning;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>h_λ: sums up the observed keys for the denoiser. It is trained first, as an autoencoder.</summary>
internal sealed class ObservationEncoder : nn.Module<Tensor, Tensor>
{
    private const int Width = 200;

    private readonly SequenceReader reader;
    private readonly Perceptron summary;
    private readonly ResidualDecoder decoder;

    public ObservationEncoder(BeLFusionSizes sizes) : base(nameof(ObservationEncoder))
    {
        reader = new(PoseSpace.Size, sizes.Observer);
        summary = new(sizes.Observer.Width, Width, 0, sizes.Observation);
        decoder = new(PoseSpace.Size, sizes.Observation, sizes.Observer);
        RegisterComponents();
    }

    /// <param name="input">[batch, past keys, features]</param>
    /// <returns>[batch, observation], from -1 to 1.</returns>
    public override Tensor forward(Tensor input) => summary.call(reader.call(input)).tanh();

    /// <summary>The past is told backwards, so that its latest keys are kept best.</summary>
    public Tensor Loss(Tensor past) =>
        Losses.Distance(decoder.Perform(call(past), zeros_like(past.Posture()), Windows.PastKeys) - past.flip(1)).mean();
}
