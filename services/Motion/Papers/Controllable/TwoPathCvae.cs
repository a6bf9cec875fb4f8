using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>What the bottom path is given, and so what its code controls.</summary>
internal enum Control { LowerBody, EndPose }

/// <summary>
/// The top path learns the whole body from both codes, and the bottom path one aspect of it from its own (Gu et al., equations
/// 15 and 16). A code is z_t and then z_b.
/// </summary>
internal sealed class TwoPathCvae : nn.Module
{
    // In this share of a batch z_t is a stranger, and only what z_b controls is scored. It makes the control strict.
    private const float StrangerShare = 0.2f, StrangerSpread = 1.6f, StrangerWeight = 2;

    private readonly ControllableSizes _sizes;
    private readonly Control _control;
    [ComponentName(Name = "topPath")] private readonly CvaePath _topPath;
    [ComponentName(Name = "bottomPath")] private readonly CvaePath _bottomPath;

    public TwoPathCvae(ControllableSizes sizes, Control control) : base(nameof(TwoPathCvae))
    {
        (_sizes, _control) = (sizes, control);
        _topPath = new(sizes, PosePca.Size, sizes.Decoder, borrowed: sizes.Code);
        _bottomPath = new(sizes, control == Control.LowerBody ? PosePca.Lower : PosePca.Size, sizes.Bottom, borrowed: 0);
        RegisterComponents();
    }

    public CvaePath Top => _topPath;

    public (Gaussian Top, Gaussian Bottom) Expect(Tensor past) =>
        (Top.Expect(Top.Observe(past)), _bottomPath.Expect(_bottomPath.Observe(Part(past))));

    public Tensor EncodeTop(Tensor windows) => Top.Encode(windows.Future(), Top.Observe(windows.Past())).Mean;

    public Tensor EncodeBottom(Tensor windows) =>
        _bottomPath.Encode(BottomInput(windows), _bottomPath.Observe(Part(windows.Past()))).Mean;

    public Tensor Loss(TrainingBatch lesson, Generator random)
    {
        var (seen, wanted, _) = lesson;
        // An end pose is encoded with the past that it is reached from.
        var below = _control == Control.EndPose ? wanted : seen;
        var (topPast, bottomPast) = (Top.Observe(seen.Past()), _bottomPath.Observe(Part(below.Past())));
        var (top, bottom) = (Top.Encode(seen.Future(), topPast), _bottomPath.Encode(BottomInput(below), bottomPast));
        var (topPrior, bottomCode) = (Top.Expect(topPast), bottom.Draw(random));

        var isStranger = rand([seen.shape[0]], generator: random).lt(StrangerShare).to(seen.device);
        var topCode = where(isStranger.unsqueeze(1), topPrior.Draw(random, StrangerSpread).detach(), top.Draw(random));
        var miss = Top.Decode(cat([topCode, bottomCode], 1), wanted.Past()) - wanted.Future();
        var controlled = _control == Control.LowerBody ? Losses.Distance(Part(miss)) : Losses.Length(miss.select(1, -1));
        var whole = _control == Control.EndPose ? Losses.Distance(miss) + controlled : Losses.Distance(miss);
        var own = Losses.Distance(_bottomPath.Decode(bottomCode, Part(wanted.Past())) - BottomInput(wanted));
        return lesson.Mean(where(isStranger, controlled * StrangerWeight, whole)) + own.mean() / 2 +
            lesson.Divergence(top, topPrior) * _sizes.TopDivergenceWeight +
            bottom.Divergences(_bottomPath.Expect(bottomPast)).mean() * _sizes.BottomDivergenceWeight;
    }

    private Tensor Part(Tensor keys) => _control == Control.LowerBody ? keys.narrow(2, 0, PosePca.Lower) : keys;

    /// <summary>The legs' future, or x_aux: a straight line from the last observed posture to the final one.</summary>
    private Tensor BottomInput(Tensor windows) => _control == Control.LowerBody
        ? Part(windows.Future())
        : windows.Posture().unsqueeze(1).lerp(
            windows.narrow(1, MotionWindows.Keys - 1, 1), linspace(0, 1, MotionWindows.FutureKeys, device: windows.device).view(1, -1, 1));
}
