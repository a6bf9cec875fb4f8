using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// A batch of windows. The first <paramref name="Real"/> are as they were captured, and the same in both tensors.
/// </summary>
/// <param name="Seen">What an encoder reads.</param>
/// <param name="Wanted">What a decoder sets out from, and must perform.</param>
internal sealed record TrainingBatch(Tensor Seen, Tensor Wanted, int Real)
{
    // A take that moves less than this a key counts for more in a rehearsal, up to the limit.
    private const float LivelyChange = 0.7f, MostEmphasis = 3;

    /// <summary>
    /// Whether this is a late phase that favours the takes. A wave's swing is small beside what its code costs, and is otherwise
    /// given up for a still hand. So their codes come almost free, and gentle ones count for more.
    /// </summary>
    public bool IsRehearsal { get; init; }

    /// <param name="losses">[batch]</param>
    public Tensor Mean(Tensor losses)
    {
        if (!IsRehearsal)
            return losses.mean();
        var emphasis = (LivelyChange / Losses.Length(Seen.diff(dim: 1)).mean([1])).clamp(1f, MostEmphasis);
        emphasis.narrow(0, 0, Real).fill_(1);
        return (losses * emphasis).mean();
    }

    /// <summary>What the codes cost, in nats.</summary>
    public Tensor Divergence(Gaussian belief, Gaussian? prior = null)
    {
        const float takeCost = 0.1f;
        var nats = belief.Divergences(prior);
        return IsRehearsal ? cat([nats.narrow(0, 0, Real), nats.slice(0, Real, nats.shape[0], 1) * takeCost]).mean()
            : nats.mean();
    }
}
