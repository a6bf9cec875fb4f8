using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// A batch of windows. The first <paramref name="RealCount"/> are plain motion capture, the same in both
/// tensors. The rest are exemplars.
/// </summary>
/// <param name="Input">What an encoder reads.</param>
/// <param name="Target">The past that a decoder is conditioned on, and the future that it must reconstruct.</param>
internal sealed record TrainingBatch(Tensor Input, Tensor Target, int RealCount)
{
    // In fine-tuning, an exemplar whose features change less than this per keyframe is weighted up, as far as the limit.
    private const float ReferenceSpeed = 0.7f, MaxWeight = 3;

    /// <summary>
    /// Whether the batch is for fine-tuning on the exemplars. A wave's swing saves less reconstruction loss than it costs in KL
    /// divergence, so a model would learn a still hand. Fine-tuning lowers the exemplars' KL weight, and weights gentle ones up.
    /// </summary>
    public bool IsFineTuning { get; init; }

    /// <param name="losses">[batch]</param>
    public Tensor MeanLoss(Tensor losses)
    {
        if (!IsFineTuning)
            return losses.mean();
        var weights = (ReferenceSpeed / Losses.Norm(Input.diff(dim: 1)).mean([1])).clamp(1f, MaxWeight);
        weights.narrow(0, 0, RealCount).fill_(1);
        return (losses * weights).mean();
    }

    /// <summary>The mean KL divergence of the posterior from the prior, in nats.</summary>
    public Tensor MeanKlDivergence(Gaussian posterior, Gaussian? prior = null)
    {
        const float exemplarKlWeight = 0.1f;
        var nats = posterior.KlDivergence(prior);
        return IsFineTuning
            ? cat([nats.narrow(0, 0, RealCount), nats.slice(0, RealCount, nats.shape[0], 1) * exemplarKlWeight]).mean()
            : nats.mean();
    }
}
