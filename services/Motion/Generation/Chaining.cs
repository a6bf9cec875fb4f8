using Reenact.Body;

namespace Reenact.Motion;

/// <summary>Joins performances end to end, or one to its own start.</summary>
internal static class Chaining
{
    public const int FadeFrames = 22;

    /// <summary>How many frames of a performance may be passed over to find the best place to enter or leave it.</summary>
    public const int SlackFrames = 36;

    /// <summary>
    /// Fades into the next performance over the last frames of the first, at the phase where they are most alike.
    /// </summary>
    /// <param name="next">With <see cref="SlackFrames"/> to spare.</param>
    /// <param name="hasStart">Whether the next one must be played from its beginning.</param>
    public static UnplacedFrame[] Join(UnplacedFrame[] first, UnplacedFrame[] next, bool hasStart)
    {
        var fade = Math.Min(FadeFrames, first.Length);
        var ending = Array.ConvertAll(first[^fade..], UnplacedFrames.JointPositions);
        var openings = Array.ConvertAll(next[..(fade + SlackFrames)], UnplacedFrames.JointPositions);
        var skipped = hasStart ? 0 : Enumerable.Range(0, SlackFrames)
            .MinBy(phase => UnplacedFrames.Distance(ending, openings.AsSpan(phase, fade)));
        var crossfade = UnplacedFrames.Fade(first[^fade..], next[skipped..(skipped + fade)]);
        return [.. first[..^fade], .. crossfade, .. next[(skipped + fade)..]];
    }

    /// <summary>How long a performance <see cref="CloseLoop"/> needs.</summary>
    public static int FramesToClose(float period) => (int)(period * (1 + LoopTiming.TempoRange)) + FadeFrames + SlackFrames + 2;

    /// <summary>Cuts out a stretch that flows back into its own start after exactly <paramref name="period"/> frames.</summary>
    /// <param name="isFree">Whether any stretch will do. A chain's timing is kept.</param>
    public static UnplacedFrame[] CloseLoop(UnplacedFrame[] motion, float period, int count, bool isFree)
    {
        var joints = Array.ConvertAll(motion, UnplacedFrames.JointPositions);
        var fade = Math.Clamp((int)(period / 3), 1, FadeFrames);
        var (range, whole) = (isFree ? (int)(period * LoopTiming.TempoRange) : 0, Math.Max((int)MathF.Round(period), 1));
        var (start, length) = (
            from first in Enumerable.Range(fade, isFree ? SlackFrames : 1)
            from frames in Enumerable.Range(whole - range, 2 * range + 1)
            select (First: first, Frames: frames)).MinBy(cut =>
                UnplacedFrames.Distance(
                    joints.AsSpan(cut.First - fade, fade), joints.AsSpan(cut.First + cut.Frames - fade, fade)) *
                (1 + 2 * Math.Abs(cut.Frames / period - 1)));
        var end = start + length;
        var crossfade = UnplacedFrames.Fade(motion[(end - fade)..end], motion[(start - fade)..start]);
        UnplacedFrame[] cycle = [.. motion[start..(end - fade)], .. crossfade];
        return Play(cycle, length / period, count);
    }

    /// <summary>Plays a whole clip a whole number of times in the period.</summary>
    public static UnplacedFrame[] Repeat(UnplacedFrame[] motion, float period, int count)
    {
        var timing = new LoopTiming(motion.Length, period);
        return Play(Round(motion, timing), timing.Tempo, count);
    }

    /// <summary>Plays a whole clip again and again, from its first frame and at its own tempo.</summary>
    public static UnplacedFrame[] Prolong(UnplacedFrame[] motion, int count)
    {
        var timing = new LoopTiming(motion.Length, count);
        var round = Round(motion, timing);
        return [.. motion[..timing.FadeFrames].Concat(Enumerable.Repeat(round, count).SelectMany(each => each)).Take(count)];
    }

    private static UnplacedFrame[] Round(UnplacedFrame[] motion, LoopTiming timing)
    {
        var (used, fade) = (motion[..timing.UsedFrames], timing.FadeFrames);
        return [.. used[fade..^fade], .. UnplacedFrames.Fade(used[^fade..], used[..fade])];
    }

    /// <summary>The frames of the neighbouring rounds give the cubic interpolation something to read at the seam.</summary>
    private static UnplacedFrame[] Play(UnplacedFrame[] cycle, double tempo, int count) =>
        Enumerable.Range(cycle.Length - 1, (int)(count * tempo) + 4).Select(frame => cycle[frame % cycle.Length]).ToArray()
            .Retimed(1, tempo, count);
}
