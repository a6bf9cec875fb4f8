using Reenact.Body;
using Reenact.Contracts;

namespace Reenact.Motion;

/// <summary>All that a producer asks of a performance.</summary>
/// <param name="Chain">Actions with their seconds. The last goes on to the end. Empty where a clip is copied.</param>
internal sealed record Direction(IReadOnlyList<NamedAmount> Chain, float Seconds, int Seed = 0)
{
    /// <summary>The photo's pose, which the clip opens on. Without one, it opens in full swing.</summary>
    public Pose? Start { get; init; }

    public MotionClip? Copied { get; init; }

    /// <summary>Whether to go on from the end of <see cref="Copied"/>, rather than hold its last pose.</summary>
    public bool Continues { get; init; }

    /// <summary>An action for the upper body, in place of the chain's.</summary>
    public string? Upper { get; init; }

    public NamedAmount? Blend { get; init; }

    public Pose? End { get; init; }

    /// <summary>Whether <see cref="End"/> is <see cref="Start"/>. A copied clip is repeated until then.</summary>
    public bool Returns { get; init; }

    public bool Loops { get; init; }

    /// <summary>Null for the best at each thing.</summary>
    public MotionModelKind? Model { get; init; }

    /// <summary>With no pose to open on, a paper's model performs this many frames before the first.</summary>
    public int WarmUpFrames => Start is null ? LeadIn.LongestFrames : 0;

    public static Direction Of(JobOptions options, Pose? start, MotionClip? copied, Pose? end)
    {
        var returns = options.ReturnsToPhoto && start is not null;
        return new(ActionChain.Parse(options.Action), (float)ChunkPlan.For(options).FrameCount / options.Fps, options.Seed)
        {
            Start = options.Loop && !returns ? null : start,
            Copied = copied,
            Continues = options.Continue,
            Upper = options.Upper,
            Blend = options.Blend is null ? null : NamedAmount.Parse(options.Blend),
            End = returns ? start : end,
            Returns = returns,
            Loops = options.Loop && !returns,
            Model = options.Model,
        };
    }
}
