using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// What the papers' models learn from: the corpus, and the takes of the basic actions. A take is often made to set out from
/// another posture, because in use it will: from a photo, from another action, or from the model's own last window.
/// </summary>
internal sealed class BatchSampler(WindowPool corpus, WindowPool takes)
{
    private const float TakeShare = 0.35f, RehearsedShare = 0.5f;
    private const int SettlingKeys = 10;

    public WindowPool Corpus => corpus;

    /// <summary>The corpus's labelled windows, if it has any that are long enough.</summary>
    public LabelledWindows? Labelled { get; init; }

    /// <param name="mixesParts">Whether some takes get another's upper body.</param>
    /// <param name="favoursQuick">Whether half of the takes are those that change direction most sharply, as punches do.</param>
    public TrainingBatch Draw(int count, Generator random, bool mixesParts = false, bool isRehearsal = false, bool favoursQuick = false)
    {
        var staged = (int)(count * (isRehearsal ? RehearsedShare : TakeShare));
        var (real, take) = (corpus.Draw(count - staged, random), takes.Draw(staged, random));
        if (favoursQuick)
        {
            var many = takes.Draw(4 * staged, random);
            var sharpness = Losses.Length(many.diff(dim: 1).diff(dim: 1)).mean([1]) / Losses.Length(many.diff(dim: 1)).mean([1]);
            take = cat([take.narrow(0, 0, staged - staged / 2), many[sharpness.topk(staged / 2).indexes]]);
        }

        Tensor Chance() => rand([staged, 1, 1], generator: random).to(take.device);
        if (mixesParts)
            take = where(Chance().lt(0.35f) & arange(PosePca.Size, device: take.device).ge(PosePca.Lower),
                take.roll(1, 0), take);
        var other = where(Chance().lt(0.6f), real.narrow(0, 0, staged), take.roll(2, 0));
        other = where(Chance().lt(0.4f), other.Posture().unsqueeze(1), other);
        var progress = ((arange(MotionWindows.Keys, device: take.device) - (MotionWindows.PastKeys - 1)) / (float)SettlingKeys).clamp(0f, 1f);
        var left = (1 - progress.square() * (3 - progress * 2)).view(1, -1, 1);
        var amount = (Chance() * 1.1f).pow(3f).clamp_max(1f);
        return new(cat([real, take]), cat([real, take.lerp(other, amount * left)]), count - staged) { IsRehearsal = isRehearsal };
    }
}
