using Reenact.Learning;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// f_Φ: a U-Net over the rows of a noisy latent, which attends to the observation and predicts the clean latent.
/// </summary>
internal sealed class Denoiser : nn.Module
{
    private const int HeadSize = 16, ContextTokens = 4, ContextWidth = 256;

    private readonly int _rows, _width;
    [ComponentName(Name = "context")] private readonly ResidualMlp _context;
    [ComponentName(Name = "entry")] private readonly Linear _entry;
    [ComponentName(Name = "down")] private readonly Linear _down;
    [ComponentName(Name = "up")] private readonly Linear _up;
    [ComponentName(Name = "exit")] private readonly Linear _exit;
    [ComponentName(Name = "guess")] private readonly Linear _initialEstimate;
    [ComponentName(Name = "rowMarks")] private readonly Parameter _positionEmbedding;
    [ComponentName(Name = "high")] private readonly Block _downBlock;
    [ComponentName(Name = "low")] private readonly Block _middleBlock;
    [ComponentName(Name = "merged")] private readonly Block _upBlock;

    public Denoiser(BeLFusionSizes sizes) : base(nameof(Denoiser))
    {
        (_rows, _width) = (sizes.Rows, sizes.DenoiserWidth);
        _context = new(sizes.Observation + NoiseSchedule.Steps, ContextWidth, 2, ContextWidth);
        _entry = nn.Linear(sizes.Code / _rows, _width);
        _positionEmbedding = nn.Parameter(zeros(_rows, _width));
        _downBlock = new(_width, attends: true);
        _middleBlock = new(_width, attends: true);
        _upBlock = new(_width, attends: false);
        (_down, _up) = (nn.Linear(2 * _width, _width), nn.Linear(_width, 2 * _width));
        _exit = nn.Linear(_width, sizes.Code / _rows);
        _initialEstimate = nn.Linear(ContextWidth, sizes.Code);
        RegisterComponents();
    }

    /// <param name="noisy">[batch, samples, latent]</param>
    /// <param name="timestep">[batch] indices, from 0 for the least noise.</param>
    /// <param name="observation">[batch, observation]</param>
    /// <returns>[batch, samples, latent]</returns>
    public Tensor Predict(Tensor noisy, Tensor timestep, Tensor observation)
    {
        var (batch, samples) = (noisy.shape[0], noisy.shape[1]);
        var context = _context.call(cat([observation, nn.functional.one_hot(timestep, NoiseSchedule.Steps).@float()], 1));
        var skip = _downBlock.Apply(_entry.call(noisy.reshape(batch, samples, _rows, -1)) + _positionEmbedding, context);
        var deep = _middleBlock.Apply(_down.call(skip.view(batch, samples, _rows / 2, 2 * _width)), context);
        var whole = _upBlock.Apply(skip + _up.call(deep).view(skip.shape), context);
        // The observation alone gives an initial estimate, which the U-Net adds to.
        return _exit.call(whole).flatten(2) + _initialEstimate.call(context).unsqueeze(1);
    }

    /// <summary>
    /// A residual convolution along the rows with feature-wise linear modulation (FiLM) by the context, then cross-attention.
    /// </summary>
    private sealed class Block : nn.Module
    {
        [ComponentName(Name = "convolution")] private readonly Linear _convolution;
        [ComponentName(Name = "modulation")] private readonly Linear _modulation;
        [ComponentName(Name = "mix")] private readonly Linear _mix;
        [ComponentName(Name = "query")] private readonly Linear? _query;
        [ComponentName(Name = "keysAndValues")] private readonly Linear? _keysAndValues;
        [ComponentName(Name = "attended")] private readonly Linear? _attentionOutput;

        public Block(int width, bool attends) : base(nameof(Block))
        {
            (_convolution, _modulation, _mix) =
                (nn.Linear(3 * width, width), nn.Linear(ContextWidth, 2 * width), nn.Linear(width, width));
            if (attends)
            {
                (_query, _attentionOutput) = (nn.Linear(width, width), nn.Linear(width, width));
                _keysAndValues = nn.Linear(ContextWidth / ContextTokens, 2 * width);
            }

            RegisterComponents();
        }

        /// <param name="state">[batch, samples, rows, width]</param>
        /// <param name="context">[batch, context]</param>
        public Tensor Apply(Tensor state, Tensor context)
        {
            var (batch, width) = (state.shape[0], state.shape[3]);
            var film = _modulation.call(context).view(batch, 1, 1, -1).chunk(2, 3);
            var convolved = _convolution.call(cat([state.roll(1, 2), state, state.roll(-1, 2)], 3));
            state += _mix.call(nn.functional.silu(addcmul(film[1], convolved, film[0] + 1, 1)));
            if (_query is null)
                return state;
            Tensor Heads(Tensor values) => values.reshape(batch, -1, width / HeadSize, HeadSize).transpose(1, 2);
            var pairs = _keysAndValues!.call(context.view(batch, ContextTokens, -1)).chunk(2, 2);
            // The few tokens come first, as a softmax over a short last dimension is slow.
            var weights = Heads(pairs[0] / MathF.Sqrt(HeadSize)).matmul(Heads(_query.call(state)).transpose(2, 3)).softmax(2);
            var attended = weights.transpose(2, 3).matmul(Heads(pairs[1])).transpose(1, 2).reshape(state.shape);
            return state + _attentionOutput!.call(attended);
        }
    }
}
