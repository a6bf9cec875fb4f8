using System.Collections.Concurrent;
using Reenact.Body;
using Reenact.Contracts;

namespace Reenact.Motion;

/// <summary>Turns a <see cref="Direction"/> into clips. It loads each model on first use, and is thread-safe.</summary>
internal sealed class MotionGenerator(ActionCatalogue? catalogue = null)
{
    private readonly ConcurrentDictionary<MotionModelKind, Lazy<PaperModel>> _papers = [];
    private readonly ActionModelPerformer _actionModels = new();

    public ActionCatalogue Catalogue { get; } = catalogue ?? ActionCatalogue.Installed;

    /// <returns>
    /// A clip on the standard body whose first frame is <paramref name="start"/>. A longer one begins the same.
    /// </returns>
    public MotionClip Generate(string action, Pose start, float seconds, int seed, CancellationToken cancel) =>
        Generate(new([new(action, null)], seconds, seed) { Start = start }, take: 0, cancel);

    public MotionClip Generate(Direction direction, int take, CancellationToken cancel) => Takes(direction, cancel)(take);

    /// <returns>
    /// A function that makes any take, for one thread at a time. The first is the same however many there are; each later one is
    /// as unlike those before as it can be.
    /// </returns>
    public Func<int, MotionClip> Takes(Direction direction, CancellationToken cancel)
    {
        var (period, count) = (direction.Seconds * MotionClip.FramesPerSecond, MotionClip.FramesToCover(direction.Seconds));
        var choice = new TakeChoice(
            direction.Seed, (variation, frames) => ComposerFor(direction, variation, cancel).Perform(frames));
        var isLedUp = PaperPerformer.LeadsUpToEnd(direction, direction.WarmUpFrames + count);
        var easeFrames = isLedUp ? Ending.EaseFrames / 2 : Ending.EaseFrames;
        return take =>
        {
            var clip = direction.Copied is null
                ? Perform(direction, choice.For(take), period, count, cancel)
                : Copy(direction, take, period, count, cancel);
            return direction.End is { } end ? Ending.Into(clip, end, easeFrames, direction.Returns) : clip;
        };
    }

    public PaperModel Paper(MotionModelKind kind) => _papers.GetOrAdd(kind, _ => new(() =>
    {
        using var reader = Catalogue.Open(kind);
        return PaperWeights.Read(reader, kind);
    })).Value;

    private MotionClip Perform(Direction direction, Variation variation, float period, int count, CancellationToken cancel)
    {
        var needed = direction.Loops ? Chaining.FramesToClose(period) : Math.Max(count, LeadIn.LongestFrames + 1);
        var motion = ComposerFor(direction, variation, cancel).Perform(needed);
        if (direction.Loops)
            motion = Chaining.CloseLoop(motion, period, count, isFree: direction.Chain.Count == 1);
        var clip = direction.Start is { } start
            ? LeadIn.Join(start, Array.ConvertAll(motion, frame => frame.Pose), Array.ConvertAll(motion, frame => frame.Velocity))
            : new(StandardBody.Skeleton, motion.Played());
        return clip with { Frames = clip.Frames[..count] };
    }

    private MotionClip Copy(Direction direction, int take, float period, int count, CancellationToken cancel)
    {
        var clip = direction.Copied!;
        if (direction.Continues)
        {
            var model = Paper(direction.Model ?? MotionModelKind.Belfusion);
            var seed = Variation.Scramble(Variation.Scramble(direction.Seed) + take);
            clip = Continuation.Extend(model, clip, count, seed, take, cancel);
        }

        if (direction.Loops)
            return clip with { Frames = Chaining.Repeat(UnplacedFrames.From(clip.Frames), period, count).Played() };
        // A clip that lasts until the photo's pose is held needs no second round.
        if (direction.Returns && clip.Frames.Length < count - Ending.HeldFrames)
        {
            var (place, rounds) = (clip.Frames[0].Root with { Y = 0 }, Chaining.Prolong(UnplacedFrames.From(clip.Frames), count));
            clip = clip with { Frames = Array.ConvertAll(rounds.Played(), pose => pose.Moved(place)) };
        }

        return direction.Start is { } start
            ? LeadIn.JoinCopy(start, clip, count)
            : clip with { Frames = clip.Frames.HeldTo(count) };
    }

    private TakeComposer ComposerFor(Direction direction, Variation variation, CancellationToken cancel) =>
        new(direction, variation, Describe, _actionModels, direction.Model is { } kind ? Paper(kind) : null, cancel);

    private ActionEntry Describe(string action) => Catalogue.Find(action)
        ?? throw new BadInputException(
            ErrorCodes.UnknownAction, $"There is no action \"{action}\"; `reenact actions` lists them all.");
}
