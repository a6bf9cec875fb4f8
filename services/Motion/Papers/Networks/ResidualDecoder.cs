using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// A recurrent decoder that is fed its own last posture and writes offsets from it (Martinez et al., 2017), so that what it
/// performs sets out from whatever posture it is given.
/// </summary>
internal sealed class ResidualDecoder : nn.Module
{
    private const int CueSize = 96;

    private readonly RecurrenceSize size;
    private readonly Linear opening, cue, offsets;
    private readonly Recurrence cell;

    public ResidualDecoder(int features, int conditionSize, RecurrenceSize size) : base(nameof(ResidualDecoder))
    {
        this.size = size;
        opening = nn.Linear(conditionSize + features, size.Width);
        cue = nn.Linear(conditionSize, CueSize);
        cell = new(features + CueSize, size);
        offsets = nn.Linear(size.Width + features, features * size.KeysPerStep);
        RegisterComponents();
    }

    /// <param name="condition">[batch, condition]: it sets the first state, and is seen again at each step.</param>
    /// <param name="posture">[batch, features]</param>
    /// <returns>[batch, keys, features]: the keys after the posture.</returns>
    public Tensor Perform(Tensor condition, Tensor posture, int keys)
    {
        var (first, reminder) = (opening.call(cat([condition, posture], 1)), cue.call(condition));
        var state = (Hidden: first.tanh(), Memory: first);
        var steps = new List<Tensor>();
        while (steps.Count * size.KeysPerStep < keys)
        {
            state = cell.Step(cat([posture, reminder], 1), state);
            var moved = offsets.call(cat([state.Hidden, posture * 0.25f], 1)).view(posture.shape[0], size.KeysPerStep, -1);
            steps.Add(posture.unsqueeze(1) + moved);
            posture = steps[^1].select(1, -1);
        }

        return cat(steps, 1).narrow(1, 0, keys);
    }
}
