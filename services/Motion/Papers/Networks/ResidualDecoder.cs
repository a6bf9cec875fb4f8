using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// An autoregressive decoder that predicts offsets from its own last posture (Martinez et al., 2017), so that its motion starts
/// from whatever posture it is given.
/// </summary>
internal sealed class ResidualDecoder : nn.Module
{
    private const int EmbeddingSize = 96;

    private readonly RecurrenceSize _size;
    [ComponentName(Name = "opening")] private readonly Linear _initialState;
    [ComponentName(Name = "cue")] private readonly Linear _conditionEmbedding;
    [ComponentName(Name = "offsets")] private readonly Linear _offsets;
    [ComponentName(Name = "cell")] private readonly RecurrentCell _cell;

    public ResidualDecoder(int features, int conditionSize, RecurrenceSize size) : base(nameof(ResidualDecoder))
    {
        _size = size;
        _initialState = nn.Linear(conditionSize + features, size.Width);
        _conditionEmbedding = nn.Linear(conditionSize, EmbeddingSize);
        _cell = new(features + EmbeddingSize, size);
        _offsets = nn.Linear(size.Width + features, features * size.KeysPerStep);
        RegisterComponents();
    }

    /// <param name="condition">[batch, condition]: it sets the first state, and is seen again at each step.</param>
    /// <param name="posture">[batch, features]</param>
    /// <returns>[batch, keyframes, features]: the keyframes after the posture.</returns>
    public Tensor Decode(Tensor condition, Tensor posture, int keyframes)
    {
        var (initial, embedding) = (_initialState.call(cat([condition, posture], 1)), _conditionEmbedding.call(condition));
        var state = (Hidden: initial.tanh(), Cell: initial);
        var steps = new List<Tensor>();
        while (steps.Count * _size.KeysPerStep < keyframes)
        {
            state = _cell.Step(cat([posture, embedding], 1), state);
            var offsets = _offsets.call(cat([state.Hidden, posture * 0.25f], 1))
                .view(posture.shape[0], _size.KeysPerStep, -1);
            steps.Add(posture.unsqueeze(1) + offsets);
            posture = steps[^1].select(1, -1);
        }

        return cat(steps, 1).narrow(1, 0, keyframes);
    }
}
