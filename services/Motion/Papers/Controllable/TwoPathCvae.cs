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

    private readonly ControllableSizes sizes;
    private readonly Control control;
    private readonly CvaePath topPath, bottomPath;

    public TwoPathCvae(ControllableSizes sizes, Control control) : base(nameof(TwoPathCvae))
    {
        (this.sizes, this.control) = (sizes, control);
        topPath = new(sizes, PoseSpace.Size, sizes.Decoder, borrowed: sizes.Code);
        bottomPath = new(sizes, control == Control.LowerBody ? PoseSpace.Lower : PoseSpace.Size, sizes.Bottom, borrowed: 0);
        RegisterComponents();
    }

    public CvaePath Top => topPath;

    public (Gaussian Top, Gaussian Bottom) Expect(Tensor past) =>
        (Top.Expect(Top.Observe(past)), bottomPath.Expect(bottomPath.Observe(Part(past))));

    public Tensor EncodeTop(Tensor windows) => Top.Encode(windows.Future(), Top.Observe(windows.Past())).Mean;

    public Tensor EncodeBottom(Tensor windows) =>
        bottomPath.Encode(BottomInput(windows), bottomPath.Observe(Part(windows.Past()))).Mean;

    public Tensor Loss(Lesson lesson, Generator random)
    {
        var (seen, wanted, _) = lesson;
        // An end pose is encoded with the past that it is reached from.
        var below = control == Control.EndPose ? wanted : seen;
        var (topPast, bottomPast) = (Top.Observe(seen.Past()), bottomPath.Observe(Part(below.Past())));
        var (top, bottom) = (Top.Encode(seen.Future(), topPast), bottomPath.Encode(BottomInput(below), bottomPast));
        var (topPrior, bottomCode) = (Top.Expect(topPast), bottom.Draw(random));

        var isStranger = rand([seen.shape[0]], generator: random).lt(StrangerShare).to(seen.device);
        var topCode = where(isStranger.unsqueeze(1), topPrior.Draw(random, StrangerSpread).detach(), top.Draw(random));
        var miss = Top.Decode(cat([topCode, bottomCode], 1), wanted.Past()) - wanted.Future();
        var controlled = control == Control.LowerBody ? Losses.Distance(Part(miss)) : Losses.Length(miss.select(1, -1));
        var whole = control == Control.EndPose ? Losses.Distance(miss) + controlled : Losses.Distance(miss);
        var own = Losses.Distance(bottomPath.Decode(bottomCode, Part(wanted.Past())) - BottomInput(wanted));
        return lesson.Mean(where(isStranger, controlled * StrangerWeight, whole)) + own.mean() / 2 +
            lesson.Divergence(top, topPrior) * sizes.TopDivergenceWeight +
            bottom.Divergences(bottomPath.Expect(bottomPast)).mean() * sizes.BottomDivergenceWeight;
    }

    private Tensor Part(Tensor keys) => control == Control.LowerBody ? keys.narrow(2, 0, PoseSpace.Lower) : keys;

    /// <summary>The legs' future, or x_aux: a straight line from the last observed posture to the final one.</summary>
    private Tensor BottomInput(Tensor windows) => control == Control.LowerBody
        ? Part(windows.Future())
        : windows.Posture().unsqueeze(1).lerp(
            windows.narrow(1, Windows.Keys - 1, 1), linspace(0, 1, Windows.FutureKeys, device: windows.device).view(1, -1, 1));
}
