using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Sets each feature's default against the paper's way, on subjects that were held out of the papers' training.
/// </summary>
internal sealed class DefaultsEvaluation(MotionGenerator generator, MotionCorpus corpus, CancellationToken cancel)
{
    private const int Pairs = 150, Seeds = 5, Takes = 4, Seconds = 5, SpanFrames = 4 * MotionClip.FramesPerSecond;

    private static readonly Pose Start = Pose.TPose(StandardBody.Skeleton.Rest[Joint.Pelvis]);
    private static readonly MotionModelKind?[] Models = [null, .. Enum.GetValues<MotionModelKind>().Cast<MotionModelKind?>()];
    private static readonly string[] Basics =
        [.. ActionCatalogue.Shipped.Actions.Where(action => action.Pack == ShippedActions.BasicPack)
        .Select(action => action.Name)];

    public string Run()
    {
        TorchRuntime.Start();
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        var random = new Random(0);
        var clips = corpus.Clips(Split.HeldOut, cancel).Where(clip => clip.Length >= Windows.Frames).ToList();
        if (clips.Count == 0)
            throw new BadInputException(ErrorCodes.InvalidMotion,
                "The corpus has no held-out subjects; give it an index.csv with more of them.");
        Pose[][] Draw() => [.. Enumerable.Range(0, Pairs).Select(_ => clips[random.Next(clips.Count)]).Select(clip =>
        {
            var window = clip.Skip(random.Next(clip.Length - Windows.Frames + 1)).Take(Windows.Frames).ToArray();
            var anchor = window[(Windows.PastKeys - 1) * KeyFeatures.FramesPerKey];
            return Array.ConvertAll(window, pose =>
                pose.Moved(-anchor.Root with { Y = 0 }).Turned(-anchor.Rotations[Joint.Pelvis].Heading()));
        })];
        var (first, second) = (Draw(), Draw());
        var (ones, others) = (WindowPool.Of(first).All(), WindowPool.Of(second).All());
        var (truth, otherTruth) = (KeyFeatures.Joints(ones.Future()), KeyFeatures.Joints(others.Future()));
        Tensor Joints(Func<Step[], Step[], Pose[]> make) =>
            KeyFeatures.Joints(
                WindowPool.Of(first.Zip(second, (one, other) => make(Steps.From(one), Steps.From(other)))).All().Future());

        string[] Row(string measure, Func<float>? plain, Func<PaperModel, Tensor, Tensor, float?> paper) =>
        [
            measure, plain is null ? "" : $"{plain():F1}", .. Enum.GetValues<MotionModelKind>().Select(generator.Paper)
                .Select(model => $"{paper(model, model.Space.Reduce(ones), model.Space.Reduce(others)):F1}"),
        ];
        Tensor Done(PaperModel model, Tensor codes, Tensor windows) => model.Space.Joints(model.Perform(codes, windows.Past()));
        const int pastFrames = Windows.PastKeys * KeyFeatures.FramesPerKey, settled = Windows.FutureKeys / 2;
        var legs = tensor(Leg.Both.SelectMany(leg => new long[] { leg.Knee - 1, leg.Ankle - 1 }).ToArray());
        float HalvesMiss(Tensor joints) =>
            (SampleMeasures.Centimetres(joints.index_select(2, legs), truth.index_select(2, legs)) +
                SampleMeasures.Centimetres(ArmSpans(joints), ArmSpans(otherTruth))) / 2;
        float SpeedMiss(Tensor joints) =>
            100 * Math.Abs(2 * SampleMeasures.Moves(joints)
            .Mean() / (SampleMeasures.Moves(truth).Mean() + SampleMeasures.Moves(otherTruth).Mean()) - 1);
        float AfterJoin(Tensor joints) =>
            SampleMeasures.Centimetres(Facing(joints.narrow(1, settled, settled)),
            Facing(otherTruth.narrow(1, settled, settled)));
        using var noise = new Generator(0);
        return Table.Markdown(
            ["Feature: measure", "Packs and geometry", .. Enum.GetValues<MotionModelKind>().Select(kind => kind.Word())],
        [
            .. OnActions(),
            Row(
                "Chains: miss of the second clip, 1 s after the join, cm",
                () => AfterJoin(
                    Joints((one, other) =>
                    Chaining.Join(one[..(pastFrames + Chaining.FadeFrames)], other[pastFrames..], hasStart: true).Played())),
                (model, one, other) => AfterJoin(Done(model, model.Encode(other), one))),
            Row(
                "`--continue`: miss of the best of 50 predictions, cm (plain: holding still)",
                () => SampleMeasures.Centimetres(KeyFeatures.Joints(ones.Posture()).unsqueeze(1), truth),
                (model, one, _) =>
                    100 * (model.Space.Joints(model.PerformEach(model.Imagine(one.Past(), 50, noise), one.Past())) -
                    truth.unsqueeze(1))
                    .norm(-1).mean([2, 3]).min(1).values.Mean()),
            Row(
                "`--upper`, `--lower`: miss of each half, cm", () =>
                    HalvesMiss(Joints((one, other) => Mixing.Splice(other, one).Played())),
                (model, one, other) => model is ControllableModel parts
                    && cat([one.narrow(2, 0, PoseSpace.Lower), other.narrow(2, PoseSpace.Lower, PoseSpace.Upper)], 2) is var both
                    ? HalvesMiss(Done(model, parts.Combine(model.Encode(other), model.Encode(one)), both))
                    : null),
            Row(
                "`--blend`: joint speed's miss of the two clips' mean, %",
                () => SpeedMiss(
                    Joints((one, other) =>
                    [.. Mixing.Blend(BackAndForth(one, 2), BackAndForth(other, 6), 0.5f).Played().Take(Windows.Frames)])),
                (model, one, other) =>
                    SpeedMiss(Done(model, model.Interpolate(model.Encode(one), model.Encode(other), 0.5f), (one + other) / 2))),
            Row(
                "`--end-pose`: miss of the last pose, cm",
                () => SampleMeasures.Centimetres(
                    Joints((one, other) => Ending.Into(new(StandardBody.Skeleton, one.Played()), other[^1].Pose).Frames).select(
                        1, -1), otherTruth.select(1, -1)),
                (model, one, other) => model is ControllableModel parts
                    ? SampleMeasures.Centimetres(model.Space.Joints(parts.EndIn(one, other.select(1, -1))).select(1, -1),
                        otherTruth.select(1, -1))
                    : null),
        ]);
    }

    /// <summary>From each shoulder to its elbow and wrist.</summary>
    private static Tensor ArmSpans(Tensor joints) => cat([.. Arm.Both.Select(arm =>
        Facing(joints).index_select(2, tensor(new long[] { arm.Elbow - 1, arm.Wrist - 1 })) -
            Facing(joints).narrow(2, arm.Shoulder - 1, 1))], 2);

    /// <summary>Each posture turned so that its hips face +Z.</summary>
    private static Tensor Facing(Tensor joints)
    {
        var across = joints.narrow(-2, Joint.LeftHip - 1, 1) - joints.narrow(-2, Joint.RightHip - 1, 1);
        var angle = across.select(-1, 2).atan2(across.select(-1, 0));
        var (x, z) = (joints.select(-1, 0), joints.select(-1, 2));
        return stack([x * angle.cos() + z * angle.sin(), joints.select(-1, 1), z * angle.cos() - x * angle.sin()], -1);
    }

    private static Step[] BackAndForth(Step[] steps, int times) =>
        [.. Enumerable.Range(0, times).SelectMany(time => time % 2 == 0 ? steps : steps.Reverse())];

    private IEnumerable<string[]> OnActions()
    {
        using var classifier =
            ActionClassifier.Train(ActionClassifier.RealClips(corpus, generator.Catalogue, Split.Train), cancel);
        var heldOut = ActionClassifier.RealClips(corpus, generator.Catalogue, Split.HeldOut)
            .Where(clip => Basics.Contains(clip.Action)).ToList();
        Pose[] Generate(MotionModelKind? model, string action, int seed, int take) =>
            generator.Generate(new([new(action, null)], Seconds, seed) { Start = Start, Model = model }, take, cancel)
                .Frames[^SpanFrames..];
        var made = Array.ConvertAll(Models, model => Basics.ToDictionary(
            action => action, action => Enumerable.Range(0, Seeds).Select(seed => Generate(model, action, seed, 0)).ToList()));
        Tensor Features(IEnumerable<Pose[]> clips) => classifier.Features(cat([.. clips.Select(ActionClassifier.WindowsOf)]));
        float Miss(Dictionary<string, List<Pose[]>> clips) => heldOut.GroupBy(clip => clip.Action).Select(group =>
            cdist(Features(group.Select(clip => clip.Frames)), Features(clips[group.Key])).min(1).values.Mean())
                .DefaultIfEmpty(float.NaN).Average();
        float Apart(MotionModelKind? model) => Basics.Average(action =>
        {
            var takes = Enumerable.Range(0, Takes)
                .Select(take => KeyFeatures.Joints(KeyFeatures.Describe(Generate(model, action, 0, take)))).ToList();
            return takes.SelectMany((one, index) =>
                takes.Skip(index + 1).Select(other => SampleMeasures.Centimetres(one, other))).Min();
        });
        return
        [
            ["Basic actions: distance from held-out clips, in the classifier's features",
                .. made.Select(clips => $"{Miss(clips):F1}")],
            [
                "Basic actions: recognised, and the worst action", .. made.Select(clips => Array.ConvertAll(
                    Basics, action => clips[action].Average(clip => classifier.Name(clip) == action ? 1f : 0)))
                        .Select(shares => $"{shares.Average():0%}, {shares.Min():0%}"),
            ],
            [$"`--takes {Takes}`: the nearest two takes' distance, cm", .. Models.Select(model => $"{Apart(model):F1}")],
        ];
    }
}
