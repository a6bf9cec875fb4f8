using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// A recurrent decoder that is fed its own last posture and writes offsets from it (Martinez et al., 2017), so that what it
/// performs sets out from whatever posture it is given.
/// </summary>
internal sealed class ResidualDecoder : nn.Module
{
    private const int CueSize = 96;

    private readonly RecurrenceSize _size;
    [ComponentName(Name = "opening")] private readonly Linear _opening;
    [ComponentName(Name = "cue")] private readonly Linear _cue;
    [ComponentName(Name = "offsets")] private readonly Linear _offsets;
    [ComponentName(Name = "cell")] private readonly RecurrentCell _cell;

    public ResidualDecoder(int features, int conditionSize, RecurrenceSize size) : base(nameof(ResidualDecoder))
    {
        _size = size;
        _opening = nn.Linear(conditionSize + features, size.Width);
        _cue = nn.Linear(conditionSize, CueSize);
        _cell = new(features + CueSize, size);
        _offsets = nn.Linear(size.Width + features, features * size.KeysPerStep);
        RegisterComponents();
    }

    /// <param name="condition">[batch, condition]: it sets the first state, and is seen again at each step.</param>
    /// <param name="posture">[batch, features]</param>
    /// <returns>[batch, keys, features]: the keys after the posture.</returns>
    public Tensor Perform(Tensor condition, Tensor posture, int keys)
    {
        var (first, reminder) = (_opening.call(cat([condition, posture], 1)), _cue.call(condition));
        var state = (Hidden: first.tanh(), Memory: first);
        var steps = new List<Tensor>();
        while (steps.Count * _size.KeysPerStep < keys)
        {
            state = _cell.Step(cat([posture, reminder], 1), state);
            var moved = _offsets.call(cat([state.Hidden, posture * 0.25f], 1)).view(posture.shape[0], _size.KeysPerStep, -1);
            steps.Add(posture.unsqueeze(1) + moved);
            posture = steps[^1].select(1, -1);
        }

        return cat(steps, 1).narrow(1, 0, keys);
    }
}
