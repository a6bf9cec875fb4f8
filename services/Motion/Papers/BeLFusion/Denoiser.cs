using Reenact.Learning;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>f_Φ: a U-Net over the rows of a noisy code, which attends to the observation and predicts the clean code.</summary>
internal sealed class Denoiser : nn.Module
{
    private const int HeadSize = 16, ContextTokens = 4, ContextWidth = 256;

    private readonly int rows, width;
    private readonly Perceptron context;
    private readonly Linear entry, down, up, exit, guess;
    private readonly Parameter rowMarks;
    private readonly Block high, low, merged;

    public Denoiser(BeLFusionSizes sizes) : base(nameof(Denoiser))
    {
        (rows, width) = (sizes.Rows, sizes.DenoiserWidth);
        context = new(sizes.Observation + Diffusion.Steps, ContextWidth, 2, ContextWidth);
        entry = nn.Linear(sizes.Code / rows, width);
        rowMarks = nn.Parameter(zeros(rows, width));
        (high, low, merged) = (new(width, attends: true), new(width, attends: true), new(width, attends: false));
        (down, up) = (nn.Linear(2 * width, width), nn.Linear(width, 2 * width));
        exit = nn.Linear(width, sizes.Code / rows);
        guess = nn.Linear(ContextWidth, sizes.Code);
        RegisterComponents();
    }

    /// <param name="noisy">[batch, tries, code]</param>
    /// <param name="step">[batch] indices, from 0 for the least noise.</param>
    /// <param name="observation">[batch, observation]</param>
    /// <returns>[batch, tries, code]</returns>
    public Tensor Predict(Tensor noisy, Tensor step, Tensor observation)
    {
        var (batch, tries) = (noisy.shape[0], noisy.shape[1]);
        var known = context.call(cat([observation, nn.functional.one_hot(step, Diffusion.Steps).@float()], 1));
        var skip = high.Apply(entry.call(noisy.reshape(batch, tries, rows, -1)) + rowMarks, known);
        var deep = low.Apply(down.call(skip.view(batch, tries, rows / 2, 2 * width)), known);
        var whole = merged.Apply(skip + up.call(deep).view(skip.shape), known);
        // The observation alone gives a first guess, which the U-Net adds to.
        return exit.call(whole).flatten(2) + guess.call(known).unsqueeze(1);
    }

    /// <summary>A residual convolution along the rows with a scale and shift from the context, then cross-attention.</summary>
    private sealed class Block : nn.Module
    {
        private readonly Linear convolution, modulation, mix;
        private readonly Linear? query, keysAndValues, attended;

        public Block(int width, bool attends) : base(nameof(Block))
        {
            (convolution, modulation, mix) =
                (nn.Linear(3 * width, width), nn.Linear(ContextWidth, 2 * width), nn.Linear(width, width));
            if (attends)
            {
                (query, attended) = (nn.Linear(width, width), nn.Linear(width, width));
                keysAndValues = nn.Linear(ContextWidth / ContextTokens, 2 * width);
            }

            RegisterComponents();
        }

        /// <param name="state">[batch, tries, rows, width]</param>
        /// <param name="known">[batch, context]</param>
        public Tensor Apply(Tensor state, Tensor known)
        {
            var (batch, width) = (state.shape[0], state.shape[3]);
            var film = modulation.call(known).view(batch, 1, 1, -1).chunk(2, 3);
            var near = convolution.call(cat([state.roll(1, 2), state, state.roll(-1, 2)], 3));
            state += mix.call(nn.functional.silu(addcmul(film[1], near, film[0] + 1, 1)));
            if (query is null)
                return state;
            Tensor Heads(Tensor values) => values.reshape(batch, -1, width / HeadSize, HeadSize).transpose(1, 2);
            var pairs = keysAndValues!.call(known.view(batch, ContextTokens, -1)).chunk(2, 2);
            // The few tokens come first, as a softmax over a short last dimension is slow.
            var weights = Heads(pairs[0] / MathF.Sqrt(HeadSize)).matmul(Heads(query.call(state)).transpose(2, 3)).softmax(2);
            return state + attended!.call(weights.transpose(2, 3).matmul(Heads(pairs[1])).transpose(1, 2).reshape(state.shape));
        }
    }
}
