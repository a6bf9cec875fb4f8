using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// A batch of windows. The first <paramref name="Real"/> are as they were captured, and the same in both tensors.
/// </summary>
/// <param name="Seen">What an encoder reads.</param>
/// <param name="Wanted">What a decoder sets out from, and must perform.</param>
internal sealed record Lesson(Tensor Seen, Tensor Wanted, int Real)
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

/// <summary>
/// What the papers' models learn from: the corpus, and the takes of the basic actions. A take is often made to set out from
/// another posture, because in use it will: from a photo, from another action, or from the model's own last window.
/// </summary>
internal sealed class Lessons(WindowPool corpus, WindowPool takes)
{
    private const float TakeShare = 0.35f, RehearsedShare = 0.5f;
    private const int SettlingKeys = 10;

    public WindowPool Corpus => corpus;

    /// <summary>The corpus's labelled windows, if it has any that are long enough.</summary>
    public LabelledWindows? Labelled { get; init; }

    /// <param name="mixesParts">Whether some takes get another's upper body.</param>
    /// <param name="favoursQuick">Whether half of the takes are those that change direction most sharply, as punches do.</param>
    public Lesson Draw(int count, Generator random, bool mixesParts = false, bool isRehearsal = false, bool favoursQuick = false)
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
            take = where(Chance().lt(0.35f) & arange(PoseSpace.Size, device: take.device).ge(PoseSpace.Lower),
                take.roll(1, 0), take);
        var other = where(Chance().lt(0.6f), real.narrow(0, 0, staged), take.roll(2, 0));
        other = where(Chance().lt(0.4f), other.Posture().unsqueeze(1), other);
        var progress = ((arange(Windows.Keys, device: take.device) - (Windows.PastKeys - 1)) / (float)SettlingKeys).clamp(0f, 1f);
        var left = (1 - progress.square() * (3 - progress * 2)).view(1, -1, 1);
        var amount = (Chance() * 1.1f).pow(3f).clamp_max(1f);
        return new(cat([real, take]), cat([real, take.lerp(other, amount * left)]), count - staged) { IsRehearsal = isRehearsal };
    }
}
