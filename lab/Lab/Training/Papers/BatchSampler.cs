using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// Draws the papers' models' batches from the corpus and the basic actions' exemplars. An exemplar is often made to start from
/// another posture, because in use it will: from a photo, from another action, or from the model's own last window.
/// </summary>
internal sealed class BatchSampler(WindowPool corpus, WindowPool exemplars)
{
    private const float ExemplarShare = 0.35f, FineTuningShare = 0.5f;
    private const int FadeKeyframes = 10;

    public WindowPool Corpus => corpus;

    /// <summary>The corpus's labelled windows, if it has any that are long enough.</summary>
    public LabelledWindows? Labelled { get; init; }

    /// <param name="mixesParts">Whether some exemplars get another's upper body.</param>
    /// <param name="favoursQuick">
    /// Whether half of the exemplars are those that change direction most sharply, as punches do.
    /// </param>
    public TrainingBatch Draw(
        int count, Generator random, bool mixesParts = false, bool isFineTuning = false, bool favoursQuick = false)
    {
        var exemplarCount = (int)(count * (isFineTuning ? FineTuningShare : ExemplarShare));
        var (real, exemplar) = (corpus.Draw(count - exemplarCount, random), exemplars.Draw(exemplarCount, random));
        if (favoursQuick)
        {
            var candidates = exemplars.Draw(4 * exemplarCount, random);
            var velocity = candidates.diff(dim: 1);
            var sharpness = Losses.Norm(velocity.diff(dim: 1)).mean([1]) / Losses.Norm(velocity).mean([1]);
            var quickest = candidates[sharpness.topk(exemplarCount / 2).indexes];
            exemplar = cat([exemplar.narrow(0, 0, exemplarCount - exemplarCount / 2), quickest]);
        }

        Tensor Chance() => rand([exemplarCount, 1, 1], generator: random).to(exemplar.device);
        if (mixesParts)
        {
            var isUpperBody = arange(PosePca.Size, device: exemplar.device).ge(PosePca.Lower);
            exemplar = where(Chance().lt(0.35f) & isUpperBody, exemplar.roll(1, 0), exemplar);
        }

        var other = where(Chance().lt(0.6f), real.narrow(0, 0, exemplarCount), exemplar.roll(2, 0));
        other = where(Chance().lt(0.4f), other.Posture().unsqueeze(1), other);
        // The other posture fades out along a smoothstep, from the last observed keyframe on.
        var elapsed = arange(MotionWindows.Length, device: exemplar.device) - (MotionWindows.PastLength - 1);
        var progress = (elapsed / (float)FadeKeyframes).clamp(0f, 1f);
        var fade = (1 - progress.square() * (3 - progress * 2)).view(1, -1, 1);
        var amount = (Chance() * 1.1f).pow(3f).clamp_max(1f);
        var (input, target) = (cat([real, exemplar]), cat([real, exemplar.lerp(other, amount * fade)]));
        return new(input, target, count - exemplarCount) { IsFineTuning = isFineTuning };
    }
}
