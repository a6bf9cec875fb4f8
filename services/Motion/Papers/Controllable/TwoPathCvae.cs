using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>What the bottom path is given, and so what its latent controls.</summary>
internal enum Control { LowerBody, EndPose }

/// <summary>
/// Two conditional VAEs (CVAEs). The top path reconstructs the whole body from both latents, and the bottom path one aspect of it
/// from its own (Gu et al., equations 15 and 16). The full latent is z_t followed by z_b.
/// </summary>
internal sealed class TwoPathCvae : nn.Module
{
    // For this share of a batch, z_t is sampled from the prior instead of the posterior, and only what z_b controls is scored.
    // That makes the control strict.
    private const float PriorSampleShare = 0.2f, PriorTemperature = 1.6f, PriorSampleWeight = 2;

    private readonly ControllableSizes _sizes;
    private readonly Control _control;
    [ComponentName(Name = "topPath")] private readonly CvaePath _topPath;
    [ComponentName(Name = "bottomPath")] private readonly CvaePath _bottomPath;

    public TwoPathCvae(ControllableSizes sizes, Control control) : base(nameof(TwoPathCvae))
    {
        (_sizes, _control) = (sizes, control);
        _topPath = new(sizes, PosePca.Size, sizes.Decoder, extraLatentSize: sizes.Code);
        _bottomPath = new(sizes, control == Control.LowerBody ? PosePca.Lower : PosePca.Size, sizes.Bottom, extraLatentSize: 0);
        RegisterComponents();
    }

    public CvaePath Top => _topPath;

    public (Gaussian Top, Gaussian Bottom) Priors(Tensor past) =>
        (Top.Prior(Top.EncodePast(past)), _bottomPath.Prior(_bottomPath.EncodePast(Part(past))));

    public Tensor EncodeTop(Tensor windows) => Top.Posterior(windows.Future(), Top.EncodePast(windows.Past())).Mean;

    public Tensor EncodeBottom(Tensor windows) =>
        _bottomPath.Posterior(BottomInput(windows), _bottomPath.EncodePast(Part(windows.Past()))).Mean;

    public Tensor Loss(TrainingBatch batch, Generator random)
    {
        var (input, target, _) = batch;
        // An end pose is encoded with the past that it is reached from.
        var bottomWindows = _control == Control.EndPose ? target : input;
        var (topPast, bottomPast) = (Top.EncodePast(input.Past()), _bottomPath.EncodePast(Part(bottomWindows.Past())));
        var topPosterior = Top.Posterior(input.Future(), topPast);
        var bottomPosterior = _bottomPath.Posterior(BottomInput(bottomWindows), bottomPast);
        var (topPrior, bottomLatent) = (Top.Prior(topPast), bottomPosterior.Sample(random));

        var isFromPrior = rand([input.shape[0]], generator: random).lt(PriorSampleShare).to(input.device);
        var topLatent = where(
            isFromPrior.unsqueeze(1), topPrior.Sample(random, PriorTemperature).detach(), topPosterior.Sample(random));
        var error = Top.Decode(cat([topLatent, bottomLatent], 1), target.Past()) - target.Future();
        var controlledLoss = _control == Control.LowerBody
            ? Losses.Distance(Part(error))
            : Losses.Norm(error.select(1, -1));
        var wholeLoss = _control == Control.EndPose ? Losses.Distance(error) + controlledLoss : Losses.Distance(error);
        var bottomLoss = Losses.Distance(_bottomPath.Decode(bottomLatent, Part(target.Past())) - BottomInput(target));
        return batch.MeanLoss(where(isFromPrior, controlledLoss * PriorSampleWeight, wholeLoss)) + bottomLoss.mean() / 2 +
            batch.MeanKlDivergence(topPosterior, topPrior) * _sizes.TopDivergenceWeight +
            bottomPosterior.KlDivergence(_bottomPath.Prior(bottomPast)).mean() * _sizes.BottomDivergenceWeight;
    }

    private Tensor Part(Tensor keyframes) => _control == Control.LowerBody ? keyframes.narrow(2, 0, PosePca.Lower) : keyframes;

    /// <summary>The legs' future, or x_aux: a straight line from the last observed posture to the final one.</summary>
    private Tensor BottomInput(Tensor windows) => _control == Control.LowerBody
        ? Part(windows.Future())
        : windows.Posture().unsqueeze(1).lerp(
            windows.narrow(1, MotionWindows.Length - 1, 1),
            linspace(0, 1, MotionWindows.FutureLength, device: windows.device).view(1, -1, 1));
}
