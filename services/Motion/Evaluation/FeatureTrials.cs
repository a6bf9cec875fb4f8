using Reenact.Body;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Tries each feature on pairs of real windows. A trial is given a paper's model, or null for the packs and geometry, and gives
/// a miss, or null where the model has no such feature.
/// </summary>
internal sealed class FeatureTrials
{
    private const int PastFrames = Windows.PastKeys * KeyFeatures.FramesPerKey, SettledKey = Windows.FutureKeys / 2;
    private const int Predictions = 50;

    private readonly Pose[][] first, second;
    private readonly Tensor ones, others, truth, otherTruth;

    /// <param name="first">Whole windows that face +Z above the origin at their last observed frame.</param>
    public FeatureTrials(Pose[][] first, Pose[][] second)
    {
        (this.first, this.second) = (first, second);
        (ones, others) = (WindowPool.Of(first).All(), WindowPool.Of(second).All());
        (truth, otherTruth) = (KeyFeatures.Joints(ones.Future()), KeyFeatures.Joints(others.Future()));
    }

    public float? Chain(PaperModel? model)
    {
        static Pose[] Faded(Step[] one, Step[] other) =>
            Chaining.Join(one[..(PastFrames + Chaining.FadeFrames)], other[PastFrames..], hasStart: true).Played();
        static Tensor Settled(Tensor joints) => Facing(joints.narrow(1, SettledKey, Windows.FutureKeys - SettledKey));

        var made = model is null ? ByGeometry(Faded) : Performed(model, Code(model, others), ones);
        return SampleMeasures.Centimetres(Settled(made), Settled(otherTruth));
    }

    public float? Continue(PaperModel? model)
    {
        if (model is null)
            return SampleMeasures.Centimetres(KeyFeatures.Joints(ones.Posture()).unsqueeze(1), truth);
        using var noise = new Generator(0);
        var past = model.Space.Reduce(ones).Past();
        var made = model.Space.Joints(model.PerformEach(model.Imagine(past, Predictions, noise), past));
        return 100 * (made - truth.unsqueeze(1)).norm(-1).mean([2, 3]).min(1).values.Mean();
    }

    public float? Halves(PaperModel? model)
    {
        const int upperAt = KeyFeatures.RootCount + KeyFeatures.LowerCount;
        var both = cat([ones.narrow(2, 0, upperAt), others.narrow(2, upperAt, KeyFeatures.UpperCount)], 2);
        var made = model switch
        {
            null => ByGeometry((one, other) => Mixing.Splice(other, one).Played()),
            ControllableModel parts => Performed(model, parts.Combine(Code(model, others), Code(model, ones)), both),
            _ => null,
        };
        if (made is null)
            return null;
        var legs = tensor(Leg.Both.SelectMany(leg => new long[] { leg.Knee - 1, leg.Ankle - 1 }).ToArray());
        var below = SampleMeasures.Centimetres(made.index_select(2, legs), truth.index_select(2, legs));
        return (below + SampleMeasures.Centimetres(ArmSpans(made), ArmSpans(otherTruth))) / 2;
    }

    public float? Blend(PaperModel? model)
    {
        static Step[] BackAndForth(Step[] steps, int times) =>
            [.. Enumerable.Range(0, times).SelectMany(time => time % 2 == 0 ? steps : steps.Reverse())];
        static Pose[] Mixed(Step[] one, Step[] other) =>
            [.. Mixing.Blend(BackAndForth(one, 2), BackAndForth(other, 6), 0.5f).Played().Take(Windows.Frames)];
        static float Speed(Tensor joints) => SampleMeasures.Moves(joints).Mean();

        var made = model is null
            ? ByGeometry(Mixed)
            : Performed(model, model.Interpolate(Code(model, ones), Code(model, others), 0.5f), (ones + others) / 2);
        return 100 * Math.Abs(2 * Speed(made) / (Speed(truth) + Speed(otherTruth)) - 1);
    }

    public float? EndPose(PaperModel? model)
    {
        var made = model switch
        {
            null => ByGeometry((one, other) => Ending.Into(new(StandardBody.Skeleton, one.Played()), other[^1].Pose).Frames),
            ControllableModel parts =>
                model.Space.Joints(parts.EndIn(model.Space.Reduce(ones), model.Space.Reduce(others).select(1, -1))),
            _ => null,
        };
        return made is null ? null : SampleMeasures.Centimetres(made.select(1, -1), otherTruth.select(1, -1));
    }

    private static Tensor Code(PaperModel model, Tensor windows) => model.Encode(model.Space.Reduce(windows));

    private static Tensor Performed(PaperModel model, Tensor codes, Tensor windows) =>
        model.Space.Joints(model.Perform(codes, model.Space.Reduce(windows).Past()));

    /// <summary>From each shoulder to its elbow and wrist.</summary>
    private static Tensor ArmSpans(Tensor joints)
    {
        var facing = Facing(joints);
        Tensor Spans(Arm arm) =>
            facing.index_select(2, tensor(new long[] { arm.Elbow - 1, arm.Wrist - 1 })) - facing.narrow(2, arm.Shoulder - 1, 1);
        return cat([Spans(Arm.Left), Spans(Arm.Right)], 2);
    }

    /// <summary>Each posture turned so that its hips face +Z.</summary>
    private static Tensor Facing(Tensor joints)
    {
        var across = joints.narrow(-2, Joint.LeftHip - 1, 1) - joints.narrow(-2, Joint.RightHip - 1, 1);
        var angle = across.select(-1, 2).atan2(across.select(-1, 0));
        var (x, z) = (joints.select(-1, 0), joints.select(-1, 2));
        return stack([x * angle.cos() + z * angle.sin(), joints.select(-1, 1), z * angle.cos() - x * angle.sin()], -1);
    }

    private Tensor ByGeometry(Func<Step[], Step[], Pose[]> make)
    {
        var made = first.Zip(second, (one, other) => make(Steps.From(one), Steps.From(other)));
        return KeyFeatures.Joints(WindowPool.Of(made).All().Future());
    }
}
