using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>A recurrent encoder: a sequence of keys goes in, and its last hidden state comes out.</summary>
internal sealed class RecurrentEncoder : nn.Module<Tensor, Tensor>
{
    // Neighbouring keys differ little, and movement would hide in those differences.
    private const float ChangeGain = 3;

    private readonly RecurrenceSize _size;
    [ComponentName(Name = "cell")] private readonly RecurrentCell _cell;

    public RecurrentEncoder(int features, RecurrenceSize size) : base(nameof(RecurrentEncoder))
    {
        _size = size;
        _cell = new(features * size.KeysPerStep, size);
        RegisterComponents();
    }

    /// <param name="input">[batch, keys, features]</param>
    /// <returns>[batch, width]</returns>
    public override Tensor forward(Tensor input)
    {
        var (batch, each) = (input.shape[0], _size.KeysPerStep);
        var missing = (each - input.shape[1] % each) % each;
        var steps = cat([input.narrow(1, 0, 1).expand(-1, missing, -1), input], 1).view(batch, -1, each, input.shape[2]);
        if (each > 1)
            steps = cat([steps.narrow(2, each - 1, 1), steps.diff(dim: 2) * ChangeGain], 2);
        var empty = zeros([batch, _size.Width], device: input.device);
        var last = steps.flatten(2).unbind(1).Aggregate((Hidden: empty, Memory: empty), (state, step) => _cell.Step(step, state));
        return last.Hidden;
    }
}
