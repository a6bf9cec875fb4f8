using System.Collections.Concurrent;
using Reenact.Body;
using Reenact.Contracts;

namespace Reenact.Motion;

/// <summary>Turns a <see cref="Direction"/> into clips. It loads each model on first use, and is thread-safe.</summary>
internal sealed class MotionGenerator(ActionCatalogue? catalogue = null)
{
    private const int CandidatesATake = 3, ComparedFrames = 120;

    private readonly ConcurrentDictionary<MotionModelKind, Lazy<PaperModel>> papers = [];
    private readonly PackPerformer packs = new();

    public ActionCatalogue Catalogue { get; } = catalogue ?? ActionCatalogue.Installed;

    /// <returns>
    /// A clip on the standard body whose first frame is <paramref name="start"/>. A longer one begins the same.
    /// </returns>
    public MotionClip Generate(string action, Pose start, float seconds, int seed, CancellationToken cancel) =>
        Generate(new([new(action, null)], seconds, seed) { Start = start }, take: 0, cancel);

    /// <param name="take">
    /// The first is the same however many there are; each later one is as unlike those before as it can be.
    /// </param>
    public MotionClip Generate(Direction direction, int take, CancellationToken cancel)
    {
        var (period, count) = (direction.Seconds * MotionClip.FramesPerSecond, MotionClip.FramesToCover(direction.Seconds));
        var clip = direction.Copied is null ? Perform(direction, Vary(direction, take, cancel), period, count, cancel)
            : Copy(direction, take, period, count, cancel);
        return direction.End is { } end ? Ending.Into(clip, end, direction.Model == MotionModelKind.Controllable
            ? Ending.EaseFrames / 2 : Ending.EaseFrames) : clip;
    }

    public PaperModel Paper(MotionModelKind kind) => papers.GetOrAdd(kind, _ => new(() =>
    {
        using var reader = Catalogue.Open(kind);
        return PaperWeights.Read(reader, kind);
    })).Value;

    /// <summary><see cref="Random"/> gives related numbers for neighbouring seeds, and the same ones for n and -n.</summary>
    internal static int Scramble(int seed) =>
        BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(seed)));

    private MotionClip Perform(Direction direction, Variation variation, float period, int count, CancellationToken cancel)
    {
        var needed = direction.Loops ? Chaining.FramesToClose(period) : Math.Max(count, LeadIn.LongestFrames + 1);
        var steps = Staging(direction, variation, cancel).Perform(needed);
        if (direction.Loops)
            steps = Chaining.Close(steps, period, count, isFree: direction.Chain.Count == 1);
        var clip = direction.Start is { } start
            ? LeadIn.Join(start, Array.ConvertAll(steps, step => step.Pose), Array.ConvertAll(steps, step => step.Velocity))
            : new(StandardBody.Skeleton, steps.Played());
        return clip with { Frames = clip.Frames[..count] };
    }

    private MotionClip Copy(Direction direction, int take, float period, int count, CancellationToken cancel)
    {
        var clip = direction.Copied!;
        if (direction.Continues)
        {
            var model = Paper(direction.Model ?? MotionModelKind.Belfusion);
            clip = Continuation.Extend(model, clip, count, Scramble(Scramble(direction.Seed) + take), take, cancel);
        }

        if (direction.Loops)
            return clip with { Frames = Chaining.Repeat(Steps.From(clip.Frames), period, count).Played() };
        return direction.Start is { } start
            ? LeadIn.JoinCopy(start, clip, count)
            : clip with
            {
                Frames = [.. Enumerable.Range(0, count)
                .Select(frame => clip.Frames[Math.Min(frame, clip.Frames.Length - 1)])]
            };
    }

    /// <summary>Of a few candidates for each take, keeps the one that is furthest from the nearest earlier take.</summary>
    private Variation Vary(Direction direction, int take, CancellationToken cancel)
    {
        var first = new Variation(direction.Seed);
        if (take == 0)
            return first;
        float[][] Preview(Variation variation) =>
            Array.ConvertAll(Staging(direction, variation, cancel).Perform(ComparedFrames), Steps.Shape);
        var chosen = new List<(Variation Variation, float[][] Shapes)> { (first, Preview(first)) };
        while (chosen.Count <= take)
        {
            chosen.Add(Enumerable.Range(0, CandidatesATake)
                .Select(candidate =>
                    Variation.Draw(Scramble(Scramble(direction.Seed) + chosen.Count * CandidatesATake + candidate)))
                .Select(variation => variation with { Take = chosen.Count })
                .Select(variation => (variation, Shapes: Preview(variation)))
                .MaxBy(candidate => chosen.Min(earlier => Steps.Apart(candidate.Shapes, earlier.Shapes))));
        }

        return chosen[take].Variation;
    }

    private Performance Staging(Direction direction, Variation variation, CancellationToken cancel) =>
        new(direction, variation, Describe, packs, direction.Model is { } kind ? Paper(kind) : null, cancel);

    private ActionEntry Describe(string action) => Catalogue.Find(action)
        ?? throw new BadInputException(ErrorCodes.UnknownAction,
            $"There is no action \"{action}\"; `reenact actions` lists them all.");
}
