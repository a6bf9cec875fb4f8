using Reenact.Body;

namespace Reenact.Motion;

/// <summary>One action's figures. Speeds are mean joint speeds in metres a second; slides are shares of frames.</summary>
/// <param name="TakeSpeed">Of the takes that the model learned from, as they were staged.</param>
/// <param name="TestSpeed">Of all that test subjects did under this label, if they did any.</param>
/// <param name="EarlySpeed">Of generated clips, over the five seconds after the lead-in.</param>
/// <param name="LateSpeed">Of generated clips, over the last five seconds of a minute.</param>
internal sealed record ActionScore(
    string Action, float TakeSpeed, float? TestSpeed, float EarlySpeed, float LateSpeed, float TakeSlide, float Slide);

/// <summary>Measures generated motion against real motion.</summary>
internal static class MotionEvaluation
{
    private const int Seeds = 12, ClipSeconds = 60, SpanFrames = 5 * MotionClip.FramesPerSecond;

    public static IReadOnlyList<ActionScore> Run(MotionGenerator generator, string dataFolder, CancellationToken cancel)
    {
        var corpus = new MotionCorpus(dataFolder);
        var start = Pose.TPose(StandardBody.Skeleton.Rest[Joint.Pelvis]);
        return [.. ActionCatalogue.Shipped.Actions.Where(action => generator.Actions.Contains(action.Name)).Select(action =>
        {
            var takes = Take.Chosen().Where(take => take.Action == action.Name)
                .Select(take => TakeStaging.Stage(take, action, corpus).Played()).ToList();
            var tests = corpus.TestSegments(action.Name);
            var clips = Enumerable.Range(0, Seeds).Select(
                seed => generator.Generate(action.Name, start, ClipSeconds, seed, cancel))
                .Select(clip => clip.Frames[clip.LeadInFrames..]).ToList();
            return new ActionScore(
                action.Name,
                takes.Average(MotionMeasures.JointSpeed),
                tests.Count > 0 ? tests.Average(MotionMeasures.JointSpeed) : null,
                clips.Average(frames => MotionMeasures.JointSpeed(frames[..SpanFrames])),
                clips.Average(frames => MotionMeasures.JointSpeed(frames[^SpanFrames..])),
                takes.Average(MotionMeasures.SlidingShare),
                clips.Average(MotionMeasures.SlidingShare));
        })];
    }

    /// <summary>The scores as a Markdown table.</summary>
    public static string Table(IEnumerable<ActionScore> scores) => string.Join('\n',
    [
        "| Action | Joint speed, m/s | Against the takes | The same, late | Against test subjects | Sliding | In the takes |",
        "|---|---|---|---|---|---|---|",
        .. scores.Select(score =>
            $"| {score.Action} | {score.EarlySpeed:F2} | {score.EarlySpeed / score.TakeSpeed:F2} " +
            $"| {score.LateSpeed / score.TakeSpeed:F2} | {score.EarlySpeed / score.TestSpeed:F2} " +
            $"| {score.Slide * 100:F1}% | {score.TakeSlide * 100:F1}% |"),
    ]);
}
