using Reenact.Learning;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>f_Φ: a U-Net over the rows of a noisy code, which attends to the observation and predicts the clean code.</summary>
internal sealed class Denoiser : nn.Module
{
    private const int HeadSize = 16, ContextTokens = 4, ContextWidth = 256;

    private readonly int _rows, _width;
    [ComponentName(Name = "context")] private readonly ResidualMlp _context;
    [ComponentName(Name = "entry")] private readonly Linear _entry;
    [ComponentName(Name = "down")] private readonly Linear _down;
    [ComponentName(Name = "up")] private readonly Linear _up;
    [ComponentName(Name = "exit")] private readonly Linear _exit;
    [ComponentName(Name = "guess")] private readonly Linear _guess;
    [ComponentName(Name = "rowMarks")] private readonly Parameter _rowMarks;
    [ComponentName(Name = "high")] private readonly Block _high;
    [ComponentName(Name = "low")] private readonly Block _low;
    [ComponentName(Name = "merged")] private readonly Block _merged;

    public Denoiser(BeLFusionSizes sizes) : base(nameof(Denoiser))
    {
        (_rows, _width) = (sizes.Rows, sizes.DenoiserWidth);
        _context = new(sizes.Observation + LatentDiffusion.Steps, ContextWidth, 2, ContextWidth);
        _entry = nn.Linear(sizes.Code / _rows, _width);
        _rowMarks = nn.Parameter(zeros(_rows, _width));
        (_high, _low, _merged) = (new(_width, attends: true), new(_width, attends: true), new(_width, attends: false));
        (_down, _up) = (nn.Linear(2 * _width, _width), nn.Linear(_width, 2 * _width));
        _exit = nn.Linear(_width, sizes.Code / _rows);
        _guess = nn.Linear(ContextWidth, sizes.Code);
        RegisterComponents();
    }

    /// <param name="noisy">[batch, tries, code]</param>
    /// <param name="step">[batch] indices, from 0 for the least noise.</param>
    /// <param name="observation">[batch, observation]</param>
    /// <returns>[batch, tries, code]</returns>
    public Tensor Predict(Tensor noisy, Tensor step, Tensor observation)
    {
        var (batch, tries) = (noisy.shape[0], noisy.shape[1]);
        var known = _context.call(cat([observation, nn.functional.one_hot(step, LatentDiffusion.Steps).@float()], 1));
        var skip = _high.Apply(_entry.call(noisy.reshape(batch, tries, _rows, -1)) + _rowMarks, known);
        var deep = _low.Apply(_down.call(skip.view(batch, tries, _rows / 2, 2 * _width)), known);
        var whole = _merged.Apply(skip + _up.call(deep).view(skip.shape), known);
        // The observation alone gives a first guess, which the U-Net adds to.
        return _exit.call(whole).flatten(2) + _guess.call(known).unsqueeze(1);
    }

    /// <summary>A residual convolution along the rows with a scale and shift from the context, then cross-attention.</summary>
    private sealed class Block : nn.Module
    {
        [ComponentName(Name = "convolution")] private readonly Linear _convolution;
        [ComponentName(Name = "modulation")] private readonly Linear _modulation;
        [ComponentName(Name = "mix")] private readonly Linear _mix;
        [ComponentName(Name = "query")] private readonly Linear? _query;
        [ComponentName(Name = "keysAndValues")] private readonly Linear? _keysAndValues;
        [ComponentName(Name = "attended")] private readonly Linear? _attended;

        public Block(int width, bool attends) : base(nameof(Block))
        {
            (_convolution, _modulation, _mix) =
                (nn.Linear(3 * width, width), nn.Linear(ContextWidth, 2 * width), nn.Linear(width, width));
            if (attends)
            {
                (_query, _attended) = (nn.Linear(width, width), nn.Linear(width, width));
                _keysAndValues = nn.Linear(ContextWidth / ContextTokens, 2 * width);
            }

            RegisterComponents();
        }

        /// <param name="state">[batch, tries, rows, width]</param>
        /// <param name="known">[batch, context]</param>
        public Tensor Apply(Tensor state, Tensor known)
        {
            var (batch, width) = (state.shape[0], state.shape[3]);
            var film = _modulation.call(known).view(batch, 1, 1, -1).chunk(2, 3);
            var near = _convolution.call(cat([state.roll(1, 2), state, state.roll(-1, 2)], 3));
            state += _mix.call(nn.functional.silu(addcmul(film[1], near, film[0] + 1, 1)));
            if (_query is null)
                return state;
            Tensor Heads(Tensor values) => values.reshape(batch, -1, width / HeadSize, HeadSize).transpose(1, 2);
            var pairs = _keysAndValues!.call(known.view(batch, ContextTokens, -1)).chunk(2, 2);
            // The few tokens come first, as a softmax over a short last dimension is slow.
            var weights = Heads(pairs[0] / MathF.Sqrt(HeadSize)).matmul(Heads(_query.call(state)).transpose(2, 3)).softmax(2);
            return state + _attended!.call(weights.transpose(2, 3).matmul(Heads(pairs[1])).transpose(1, 2).reshape(state.shape));
        }
    }
}
