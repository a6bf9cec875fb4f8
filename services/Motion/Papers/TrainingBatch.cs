using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// A batch of windows. The first <paramref name="Real"/> are plain motion capture, the same in both
/// tensors. The rest are exemplars.
/// </summary>
/// <param name="Seen">What an encoder reads.</param>
/// <param name="Wanted">The past that a decoder is conditioned on, and the future that it must reconstruct.</param>
internal sealed record TrainingBatch(Tensor Seen, Tensor Wanted, int Real)
{
    // In fine-tuning, an exemplar whose features change less than this per keyframe is weighted up, as far as the limit.
    private const float ReferenceSpeed = 0.7f, MaxWeight = 3;

    /// <summary>
    /// Whether the batch is for fine-tuning on the exemplars. A wave's swing saves less reconstruction loss than it costs in KL
    /// divergence, so a model would learn a still hand. Fine-tuning lowers the exemplars' KL weight, and weights gentle ones up.
    /// </summary>
    public bool IsRehearsal { get; init; }

    /// <param name="losses">[batch]</param>
    public Tensor Mean(Tensor losses)
    {
        if (!IsRehearsal)
            return losses.mean();
        var weights = (ReferenceSpeed / Losses.Length(Seen.diff(dim: 1)).mean([1])).clamp(1f, MaxWeight);
        weights.narrow(0, 0, Real).fill_(1);
        return (losses * weights).mean();
    }

    /// <summary>The mean KL divergence of the posterior from the prior, in nats.</summary>
    public Tensor Divergence(Gaussian posterior, Gaussian? prior = null)
    {
        const float exemplarKlWeight = 0.1f;
        var nats = posterior.Divergences(prior);
        return IsRehearsal
            ? cat([nats.narrow(0, 0, Real), nats.slice(0, Real, nats.shape[0], 1) * exemplarKlWeight]).mean()
            : nats.mean();
    }
}
