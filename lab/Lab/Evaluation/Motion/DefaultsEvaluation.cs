using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// Sets each feature's default against the paper's way, on subjects that were held out of the papers' training.
/// </summary>
internal sealed class DefaultsEvaluation(MotionGenerator generator, MotionCorpus corpus, CancellationToken cancel)
{
    private const int Pairs = 150, Seeds = 5, Takes = 4, Seconds = 5, SpanFrames = 4 * MotionClip.FramesPerSecond;

    private static readonly Pose Start = Pose.TPose(StandardBody.Skeleton.Rest[Joint.Pelvis]);
    private static readonly MotionModelKind?[] Models = [null, .. Enum.GetValues<MotionModelKind>().Cast<MotionModelKind?>()];
    private static readonly string[] Basics =
        [.. ShippedActions.All.Where(action => action.Pack == ShippedActions.BasicModel).Select(action => action.Name)];

    public string Run()
    {
        TorchRuntime.Start();
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        var random = new Random(0);
        var clips = corpus.Clips(DataSplit.HeldOut, cancel).Where(clip => clip.Length >= MotionWindows.Frames).ToList();
        if (clips.Count == 0)
            throw new BadInputException(
                ErrorCodes.InvalidMotion, "The corpus has no held-out subjects; give it an index.csv with more of them.");
        Pose[][] Draw() => [.. Enumerable.Range(0, Pairs).Select(_ => clips[random.Next(clips.Count)]).Select(clip =>
        {
            var window = clip.Skip(random.Next(clip.Length - MotionWindows.Frames + 1)).Take(MotionWindows.Frames).ToArray();
            var anchor = window[(MotionWindows.PastLength - 1) * KeyframeFeatures.FramesPerKeyframe];
            return Array.ConvertAll(window, pose =>
                pose.Moved(-anchor.Root with { Y = 0 }).Turned(-anchor.Rotations[Joint.Pelvis].Heading()));
        })];
        var trials = new FeatureTrials(Draw(), Draw());
        string[] Row(string measure, Func<PaperModel?, float?> trial) =>
            [measure, .. Models.Select(kind => $"{trial(kind is null ? null : generator.Paper(kind.Value)):F1}")];
        return MarkdownTable.Markdown(
            ["Feature: measure", .. Models.Select(kind => kind?.Word() ?? "Action models and geometry")],
            [
                .. OnActions(),
                Row("Chains: error of the second clip, 1 s after the join, cm", trials.Chain),
                Row("`--continue`: error of the best of 50 predictions, cm (plain: holding still)", trials.Continue),
                Row("`--upper`, `--lower`: error of each half, cm", trials.Halves),
                Row("`--blend`: joint speed's error from the two clips' mean, %", trials.Blend),
                Row("`--end-pose`: error of the last pose, cm", trials.EndPose),
            ]);
    }

    private IEnumerable<string[]> OnActions()
    {
        using var classifier =
            ActionClassifier.Train(ActionClassifier.RealClips(corpus, generator.Catalogue, DataSplit.Train), cancel);
        var heldOut = ActionClassifier.RealClips(corpus, generator.Catalogue, DataSplit.HeldOut)
            .Where(clip => Basics.Contains(clip.Action)).ToList();
        Pose[] Generate(MotionModelKind? model, string action, int seed, int take) =>
            generator.Generate(new([new(action, null)], Seconds, seed) { Start = Start, Model = model }, take, cancel)
                .Frames[^SpanFrames..];
        var generated = Array.ConvertAll(Models, model => Basics.ToDictionary(
            action => action, action => Enumerable.Range(0, Seeds).Select(seed => Generate(model, action, seed, 0)).ToList()));
        Tensor Features(IEnumerable<Pose[]> clips) => classifier.Features(cat([.. clips.Select(ActionClassifier.WindowsOf)]));
        float DistanceFromHeldOut(Dictionary<string, List<Pose[]>> clips) => heldOut.GroupBy(clip => clip.Action)
            .Select(group => cdist(Features(group.Select(clip => clip.Frames)), Features(clips[group.Key])).min(1).values.Mean())
            .DefaultIfEmpty(float.NaN).Average();
        float NearestTakes(MotionModelKind? model) => Basics.Average(action =>
        {
            var takes = Enumerable.Range(0, Takes)
                .Select(take => KeyframeFeatures.Joints(KeyframeFeatures.Encode(Generate(model, action, 0, take)))).ToList();
            return takes.SelectMany((one, index) =>
                takes.Skip(index + 1).Select(other => SampleMetrics.MpjpeCm(one, other))).Min();
        });
        float[] Accuracies(Dictionary<string, List<Pose[]>> clips) =>
            Array.ConvertAll(Basics, action => clips[action].Average(clip => classifier.Classify(clip) == action ? 1f : 0));
        return
        [
            [
                "Basic actions: distance from held-out clips, in the classifier's features",
                .. generated.Select(clips => $"{DistanceFromHeldOut(clips):F1}"),
            ],
            [
                "Basic actions: recognised, and the worst action",
                .. generated.Select(Accuracies).Select(shares => $"{shares.Average():0%}, {shares.Min():0%}"),
            ],
            [$"`--takes {Takes}`: the nearest two takes' distance, cm", .. Models.Select(model => $"{NearestTakes(model):F1}")],
        ];
    }
}
