using Reenact.Body;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// Tries each feature on pairs of real windows. A trial is given a paper's model, or null for the action models and geometry. It
/// returns an error, or null where the model has no such feature.
/// </summary>
internal sealed class FeatureTrials
{
    private const int PastFrames = MotionWindows.PastLength * KeyframeFeatures.FramesPerKeyframe;
    private const int SettledKeyframe = MotionWindows.FutureLength / 2, Predictions = 50;

    private readonly Pose[][] _first, _second;
    private readonly Tensor _ones, _others, _truth, _otherTruth;

    /// <param name="first">Whole windows that face +Z above the origin at their last observed frame.</param>
    public FeatureTrials(Pose[][] first, Pose[][] second)
    {
        (_first, _second) = (first, second);
        (_ones, _others) = (WindowPool.Of(first).All(), WindowPool.Of(second).All());
        (_truth, _otherTruth) = (KeyframeFeatures.Joints(_ones.Future()), KeyframeFeatures.Joints(_others.Future()));
    }

    public float? Chain(PaperModel? model)
    {
        static Pose[] Faded(UnplacedFrame[] one, UnplacedFrame[] other) =>
            Chaining.Join(one[..(PastFrames + Chaining.FadeFrames)], other[PastFrames..], hasStart: true).Played();
        static Tensor Settled(Tensor joints) =>
            Facing(joints.narrow(1, SettledKeyframe, MotionWindows.FutureLength - SettledKeyframe));

        var generated = model is null ? ByGeometry(Faded) : Decoded(model, Encode(model, _others), _ones);
        return SampleMetrics.MpjpeCm(Settled(generated), Settled(_otherTruth));
    }

    public float? Continue(PaperModel? model)
    {
        if (model is null)
            return SampleMetrics.MpjpeCm(KeyframeFeatures.Joints(_ones.Posture()).unsqueeze(1), _truth);
        using var noise = new Generator(0);
        var past = model.Space.Project(_ones).Past();
        var generated = model.Space.Joints(model.DecodeEach(model.SamplePrior(past, Predictions, noise), past));
        return 100 * (generated - _truth.unsqueeze(1)).norm(-1).mean([2, 3]).min(1).values.Mean();
    }

    public float? Halves(PaperModel? model)
    {
        const int upperAt = KeyframeFeatures.RootCount + KeyframeFeatures.LowerCount;
        var both = cat([_ones.narrow(2, 0, upperAt), _others.narrow(2, upperAt, KeyframeFeatures.UpperCount)], 2);
        var generated = model switch
        {
            null => ByGeometry((one, other) => Mixing.Splice(other, one).Played()),
            ControllableModel parts => Decoded(model, parts.Combine(Encode(model, _others), Encode(model, _ones)), both),
            _ => null,
        };
        if (generated is null)
            return null;
        var legs = tensor(Leg.Both.SelectMany(leg => new long[] { leg.Knee - 1, leg.Ankle - 1 }).ToArray());
        var below = SampleMetrics.MpjpeCm(generated.index_select(2, legs), _truth.index_select(2, legs));
        return (below + SampleMetrics.MpjpeCm(ArmSpans(generated), ArmSpans(_otherTruth))) / 2;
    }

    public float? Blend(PaperModel? model)
    {
        static UnplacedFrame[] BackAndForth(UnplacedFrame[] motion, int times) =>
            [.. Enumerable.Range(0, times).SelectMany(time => time % 2 == 0 ? motion : motion.Reverse())];
        static Pose[] Mixed(UnplacedFrame[] one, UnplacedFrame[] other) =>
            [.. Mixing.Blend(BackAndForth(one, 2), BackAndForth(other, 6), 0.5f).Played().Take(MotionWindows.Frames)];
        static float Speed(Tensor joints) => SampleMetrics.Displacements(joints).Mean();

        var generated = model is null
            ? ByGeometry(Mixed)
            : Decoded(model, model.Interpolate(Encode(model, _ones), Encode(model, _others), 0.5f), (_ones + _others) / 2);
        return 100 * Math.Abs(2 * Speed(generated) / (Speed(_truth) + Speed(_otherTruth)) - 1);
    }

    public float? EndPose(PaperModel? model)
    {
        var generated = model switch
        {
            null => ByGeometry((one, other) => Ending.Into(new(StandardBody.Skeleton, one.Played()), other[^1].Pose).Frames),
            ControllableModel parts =>
                model.Space.Joints(parts.EndIn(model.Space.Project(_ones), model.Space.Project(_others).select(1, -1))),
            _ => null,
        };
        return generated is null ? null : SampleMetrics.MpjpeCm(generated.select(1, -1), _otherTruth.select(1, -1));
    }

    private static Tensor Encode(PaperModel model, Tensor windows) => model.Encode(model.Space.Project(windows));

    private static Tensor Decoded(PaperModel model, Tensor latents, Tensor windows) =>
        model.Space.Joints(model.Decode(latents, model.Space.Project(windows).Past()));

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
        var generated = _first.Zip(_second, (one, other) => make(UnplacedFrames.From(one), UnplacedFrames.From(other)));
        return KeyframeFeatures.Joints(WindowPool.Of(generated).All().Future());
    }
}
