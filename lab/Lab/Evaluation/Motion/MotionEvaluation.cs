using Reenact.Body;
using Reenact.Learning;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Measures every action of the catalogue against real motion.</summary>
/// <param name="plant">Puts a clip on an average body with its feet planted, as it is exported.</param>
internal sealed class MotionEvaluation(
    MotionGenerator generator, MotionCorpus corpus, Func<MotionClip, MotionClip> plant, CancellationToken cancel)
{
    private const int Seeds = 10, LongSeeds = 4, LongSeconds = 60, ClipSeconds = 6, SpanFrames = 5 * MotionClip.FramesPerSecond;
    private const int WindowsPerAction = 60;

    private static readonly Pose Start = Pose.TPose(StandardBody.Skeleton.Rest[Joint.Pelvis]);

    public string Run()
    {
        TorchRuntime.Start();
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        var real = ActionClassifier.RealClips(corpus, generator.Catalogue, DataSplit.Train, DataSplit.HeldOut);
        var tests = ActionClassifier.RealClips(corpus, generator.Catalogue, DataSplit.Test);
        using var classifier = ActionClassifier.Train(real, cancel);
        var scores = generator.Catalogue.Actions.Where(action => classifier.Actions.Contains(action.Name))
            .Select(action =>
                Measure(action, classifier, [.. tests.Where(clip => clip.Action == action.Name).Select(clip => clip.Frames)]))
            .ToList();

        using var random = new Generator(0);
        Tensor Drawn(IEnumerable<(string Action, Pose[] Frames)> clips)
        {
            var windows = cat([.. clips.Select(clip => ActionClassifier.WindowsOf(clip.Frames))]);
            return windows[randint(0, windows.shape[0], [WindowsPerAction], generator: random)];
        }

        Tensor BalancedFeatures(IEnumerable<(string Action, Pose[] Frames)> clips) =>
            classifier.Features(cat([.. clips.GroupBy(clip => clip.Action).Select(Drawn)]));
        var captured = BalancedFeatures(real);
        var generated = BalancedFeatures(scores.SelectMany(score => score.Clips.Select(clip => (score.Action, clip))));
        static float Diversity(Tensor features) => SampleMetrics.Apd(features.cpu().unsqueeze(0)).Mean();
        var tested = tests.Select(clip => clip.Action).ToHashSet();
        float TestFid() => SampleMetrics.FrechetDistance(
            BalancedFeatures(tests), BalancedFeatures(real.Where(clip => tested.Contains(clip.Action))));
        var joins = scores.Zip(scores.Skip(1).Append(scores[0]), JoinJerk).ToList();
        string[] columns =
        [
            "Action", "Recognised", "Test subjects", "Speed", "Late", "Jerk", "Skating", "Sinking, cm", "Airborne",
            "Nearest exemplar, cm",
        ];
        var byAction = MarkdownTable.Markdown(columns, scores.Select(score => score.Row));
        return byAction + "\n\n" + MarkdownTable.Markdown(["Over all actions", ""],
        [
            ["Generated clips recognised", $"{scores.Average(score => score.Recognised):0.0%}"],
            [$"Test subjects' clips recognised, of {tests.Count}", tests.Count == 0
                ? "" : $"{tests.Average(clip => classifier.Classify(clip.Frames) == clip.Action ? 1f : 0):0.0%}"],
            ["FID against the training clips", $"{SampleMetrics.FrechetDistance(generated, captured):F1}"],
            ["The test subjects' FID against the same", tests.Count == 0 ? "" : $"{TestFid():F1}"],
            ["Diversity, generated and real", $"{Diversity(generated):F1}, {Diversity(captured):F1}"],
            [$"Jerk across {joins.Count} joins, mean and worst", $"{joins.Average():F2}, {joins.Max():F2}"],
        ]);
    }

    private Score Measure(ActionEntry action, ActionClassifier classifier, Pose[][] tests)
    {
        using var scope = NewDisposeScope();
        var exemplars = corpus.Exemplars(action.Pack).Concat(corpus.IsReference ? Exemplar.Chosen() : [])
            .Where(exemplar => exemplar.Action == action.Name).Distinct()
            .Select(exemplar => ExemplarStaging.Stage(exemplar, action, corpus))
            .Select(loop => loop.Played(loop.Frames.Length + MotionWindows.Frames)).ToList();
        var speed = exemplars.Average(exemplar => MotionMetrics.JointSpeed(exemplar[..^MotionWindows.Frames]));
        var jerk = exemplars.Average(exemplar => MotionMetrics.Jerk(exemplar[..^MotionWindows.Frames]));
        MotionClip Generate(int seconds, int seed) => generator.Generate(action.Name, Start, seconds, seed, cancel);
        var planted = Enumerable.Range(0, Seeds).Select(seed => plant(Generate(ClipSeconds, seed))).ToList();
        var clips = planted.ConvertAll(clip => MotionMetrics.AtStandardSize(clip)[^SpanFrames..]);
        var late = Enumerable.Range(0, LongSeeds).Select(seed => Generate(LongSeconds, seed))
            .Select(clip => MotionMetrics.AtStandardSize(plant(new(clip.Skeleton, clip.Frames[^SpanFrames..])))).ToList();

        static Tensor Windows(Pose[] clip, int stride) => KeyframeFeatures.Joints(KeyframeFeatures.FacingAs(
            KeyframeFeatures.Encode(clip).unfold(0, ActionClassifier.WindowLength, stride).transpose(1, 2), 0));
        var known = cat([.. exemplars
            .SelectMany(exemplar => new[] { exemplar, Array.ConvertAll(exemplar, Poses.Mirrored) })
            .Select(exemplar => Windows(exemplar, 1))]);
        var generated = cat([.. clips.Select(clip => Windows(clip, ActionClassifier.WindowLength))]);
        var nearest = SampleMetrics.MpjpeCm(generated, known[cdist(generated.flatten(1), known.flatten(1)).argmin(1)]);
        var recognised = clips.Average(clip => classifier.Classify(clip) == action.Name ? 1f : 0);
        return new(action.Name, clips, recognised, jerk,
        [
            action.Name, $"{recognised:0%}",
            tests.Length == 0 ? "" : $"{tests.Count(clip => classifier.Classify(clip) == action.Name)} of {tests.Length}",
            $"{clips.Average(MotionMetrics.JointSpeed) / speed:F2}", $"{late.Average(MotionMetrics.JointSpeed) / speed:F2}",
            $"{clips.Average(MotionMetrics.Jerk) / jerk:F2}",
            $"{planted.Average(MotionMetrics.SkatingShare):0.0%}{(action.Slides ? " (slides)" : "")}",
            $"{planted.Max(MotionMetrics.FloorPenetration) * 100:F1}",
            $"{planted.Average(MotionMetrics.AirborneShare):0%}{(action.Leaps ? " (leaps)" : "")}",
            $"{nearest:F1}",
        ]);
    }

    /// <summary>The jerk in the second around a change of action, against the exemplars of the jerkier one.</summary>
    private float JoinJerk(Score first, Score next)
    {
        const int change = 3 * MotionClip.FramesPerSecond, reach = MotionClip.FramesPerSecond / 2;
        var clip = generator.Generate(new([new(first.Action, 3), new(next.Action, 1)], 4) { Start = Start }, 0, cancel);
        return MotionMetrics.Jerk(MotionMetrics.AtStandardSize(plant(clip))[(change - reach)..(change + reach)]) /
            Math.Max(first.RealJerk, next.RealJerk);
    }

    private sealed record Score(string Action, List<Pose[]> Clips, float Recognised, float RealJerk, string[] Row);
}
