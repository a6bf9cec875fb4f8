namespace Reenact.Body;

/// <summary>How a clip loops a whole number of times in a period, with its end crossfaded into its start.</summary>
/// <param name="Period">In frames. A clip that is longer is cut.</param>
internal readonly record struct LoopTiming(int ClipFrames, float Period)
{
    /// <summary>A loop that plays this much faster or slower still looks natural.</summary>
    public const float TempoRange = 0.14f;

    private const int LongestFadeFrames = 11;

    public int UsedFrames => Math.Min(ClipFrames, Math.Max((int)MathF.Round(Period), 1));

    public int FadeFrames => Math.Min(UsedFrames / 8, LongestFadeFrames);

    /// <summary>The length of one cycle, which shares its crossfade with the next.</summary>
    public int Frames => UsedFrames - FadeFrames;

    /// <summary>=> The playback speed at which a whole number of cycles fills the period.</summary>
    public float Tempo => Math.Max(MathF.Round(Period / Frames), 1) * Frames / Period;
}
