using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>A recurrent encoder: a sequence of keyframes goes in, and its last hidden state comes out.</summary>
internal sealed class RecurrentEncoder : nn.Module<Tensor, Tensor>
{
    // Neighbouring keyframes differ little, so their differences are amplified.
    private const float VelocityGain = 3;

    private readonly RecurrenceSize _size;
    [ComponentName(Name = "cell")] private readonly RecurrentCell _cell;

    public RecurrentEncoder(int features, RecurrenceSize size) : base(nameof(RecurrentEncoder))
    {
        _size = size;
        _cell = new(features * size.KeysPerStep, size);
        RegisterComponents();
    }

    /// <param name="input">[batch, keyframes, features]</param>
    /// <returns>[batch, width]</returns>
    public override Tensor forward(Tensor input)
    {
        var (batch, perStep) = (input.shape[0], _size.KeysPerStep);
        var padding = (perStep - input.shape[1] % perStep) % perStep;
        var padded = cat([input.narrow(1, 0, 1).expand(-1, padding, -1), input], 1);
        var steps = padded.view(batch, -1, perStep, input.shape[2]);
        if (perStep > 1)
            steps = cat([steps.narrow(2, perStep - 1, 1), steps.diff(dim: 2) * VelocityGain], 2);
        var zero = zeros([batch, _size.Width], device: input.device);
        var last = steps.flatten(2).unbind(1).Aggregate((Hidden: zero, Cell: zero), (state, step) => _cell.Step(step, state));
        return last.Hidden;
    }
}
