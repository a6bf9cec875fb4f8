using Reenact.Body;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// Tries each feature on pairs of real windows. A trial is given a paper's model, or null for the packs and geometry, and gives
/// a miss, or null where the model has no such feature.
/// </summary>
internal sealed class FeatureTrials
{
    private const int PastFrames = MotionWindows.PastKeys * KeyFeatures.FramesPerKey, SettledKey = MotionWindows.FutureKeys / 2;
    private const int Predictions = 50;

    private readonly Pose[][] _first, _second;
    private readonly Tensor _ones, _others, _truth, _otherTruth;

    /// <param name="first">Whole windows that face +Z above the origin at their last observed frame.</param>
    public FeatureTrials(Pose[][] first, Pose[][] second)
    {
        (_first, _second) = (first, second);
        (_ones, _others) = (WindowPool.Of(first).All(), WindowPool.Of(second).All());
        (_truth, _otherTruth) = (KeyFeatures.Joints(_ones.Future()), KeyFeatures.Joints(_others.Future()));
    }

    public float? Chain(PaperModel? model)
    {
        static Pose[] Faded(UnplacedFrame[] one, UnplacedFrame[] other) =>
            Chaining.Join(one[..(PastFrames + Chaining.FadeFrames)], other[PastFrames..], hasStart: true).Played();
        static Tensor Settled(Tensor joints) => Facing(joints.narrow(1, SettledKey, MotionWindows.FutureKeys - SettledKey));

        var made = model is null ? ByGeometry(Faded) : Performed(model, Code(model, _others), _ones);
        return SampleMetrics.Centimetres(Settled(made), Settled(_otherTruth));
    }

    public float? Continue(PaperModel? model)
    {
        if (model is null)
            return SampleMetrics.Centimetres(KeyFeatures.Joints(_ones.Posture()).unsqueeze(1), _truth);
        using var noise = new Generator(0);
        var past = model.Space.Reduce(_ones).Past();
        var made = model.Space.Joints(model.PerformEach(model.Imagine(past, Predictions, noise), past));
        return 100 * (made - _truth.unsqueeze(1)).norm(-1).mean([2, 3]).min(1).values.Mean();
    }

    public float? Halves(PaperModel? model)
    {
        const int upperAt = KeyFeatures.RootCount + KeyFeatures.LowerCount;
        var both = cat([_ones.narrow(2, 0, upperAt), _others.narrow(2, upperAt, KeyFeatures.UpperCount)], 2);
        var made = model switch
        {
            null => ByGeometry((one, other) => Mixing.Splice(other, one).Played()),
            ControllableModel parts => Performed(model, parts.Combine(Code(model, _others), Code(model, _ones)), both),
            _ => null,
        };
        if (made is null)
            return null;
        var legs = tensor(Leg.Both.SelectMany(leg => new long[] { leg.Knee - 1, leg.Ankle - 1 }).ToArray());
        var below = SampleMetrics.Centimetres(made.index_select(2, legs), _truth.index_select(2, legs));
        return (below + SampleMetrics.Centimetres(ArmSpans(made), ArmSpans(_otherTruth))) / 2;
    }

    public float? Blend(PaperModel? model)
    {
        static UnplacedFrame[] BackAndForth(UnplacedFrame[] steps, int times) =>
            [.. Enumerable.Range(0, times).SelectMany(time => time % 2 == 0 ? steps : steps.Reverse())];
        static Pose[] Mixed(UnplacedFrame[] one, UnplacedFrame[] other) =>
            [.. Mixing.Blend(BackAndForth(one, 2), BackAndForth(other, 6), 0.5f).Played().Take(MotionWindows.Frames)];
        static float Speed(Tensor joints) => SampleMetrics.Moves(joints).Mean();

        var made = model is null
            ? ByGeometry(Mixed)
            : Performed(model, model.Interpolate(Code(model, _ones), Code(model, _others), 0.5f), (_ones + _others) / 2);
        return 100 * Math.Abs(2 * Speed(made) / (Speed(_truth) + Speed(_otherTruth)) - 1);
    }

    public float? EndPose(PaperModel? model)
    {
        var made = model switch
        {
            null => ByGeometry((one, other) => Ending.Into(new(StandardBody.Skeleton, one.Played()), other[^1].Pose).Frames),
            ControllableModel parts =>
                model.Space.Joints(parts.EndIn(model.Space.Reduce(_ones), model.Space.Reduce(_others).select(1, -1))),
            _ => null,
        };
        return made is null ? null : SampleMetrics.Centimetres(made.select(1, -1), _otherTruth.select(1, -1));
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

    private Tensor ByGeometry(Func<UnplacedFrame[], UnplacedFrame[], Pose[]> make)
    {
        var made = _first.Zip(_second, (one, other) => make(UnplacedFrames.From(one), UnplacedFrames.From(other)));
        return KeyFeatures.Joints(WindowPool.Of(made).All().Future());
    }
}
