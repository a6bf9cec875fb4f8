using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Learning Disentangled Representations for Controllable Human Motion Prediction (Gu et al., 2022), with its baseline, a
/// plain conditional VAE (CVAE).
/// </summary>
internal sealed class ControllableModel : PaperModel
{
    private const int PoseSize = PosePca.Size - KeyframeFeatures.RootCount, PriorBlocks = 6, PriorWidth = 128, PriorStride = 6;

    private readonly ControllableSizes _sizes;
    [ComponentName(Name = "posePrior")] private readonly NormalisingFlow _posePrior = new(PoseSize, PriorBlocks, PriorWidth);
    [ComponentName(Name = "sampler")] private readonly DiversitySampler _sampler;
    [ComponentName(Name = "parts")] private readonly TwoPathCvae _parts;
    [ComponentName(Name = "ending")] private readonly TwoPathCvae _ending;
    [ComponentName(Name = "plain")] private readonly CvaePath _plain;

    public ControllableModel(ControllableSizes sizes) : base(nameof(ControllableModel))
    {
        (_sizes, _sampler) = (sizes, new(sizes));
        (_parts, _ending) = (new(sizes, Control.LowerBody), new(sizes, Control.EndPose));
        _plain = new(sizes, PosePca.Size, sizes.Decoder, extraLatentSize: 0);
        RegisterComponents();
    }

    public TwoPathCvae Parts => _parts;

    public TwoPathCvae Ending => _ending;

    public CvaePath Plain => _plain;

    public NormalisingFlow PosePrior => _posePrior;

    public DiversitySampler Sampler => _sampler;

    public override ControllableSizes Sizes => _sizes;

    public override Tensor Encode(Tensor windows) => cat([Parts.EncodeTop(windows), Parts.EncodeBottom(windows)], 1);

    public override Tensor Decode(Tensor latents, Tensor past) => Parts.Top.Decode(latents, past);

    public override Tensor SamplePrior(Tensor past, int samples, Generator random)
    {
        var (top, bottom) = Parts.Priors(past.repeat_interleave(samples, 0));
        return cat([top.Sample(random), bottom.Sample(random)], 1).view(past.shape[0], samples, -1);
    }

    /// <summary>The upper body of one latent on the legs of another.</summary>
    public Tensor Combine(Tensor upper, Tensor lower) =>
        cat([upper.narrow(-1, 0, _sizes.Code), lower.narrow(-1, _sizes.Code, _sizes.Code)], -1);

    /// <returns>[batch, count, latent]: latents z_t that differ as much as they can.</returns>
    public Tensor SampleDiverse(Tensor past, Generator random) => _sampler.Sample(Parts.Top, past, random).Latents;

    /// <summary>
    /// The negative log-likelihood (NLL) under the pose prior, in nats per dimension, of a few postures of each sequence.
    /// </summary>
    public Tensor NegativeLogLikelihood(Tensor keyframes) => _posePrior.NegativeLogLikelihood(
        keyframes.slice(1, PriorStride - 1, keyframes.shape[1], PriorStride)
            .narrow(2, KeyframeFeatures.RootCount, PoseSize).flatten(0, 1));

    /// <summary>Sets out from a window's past, moves as its future does, and ends in another posture.</summary>
    /// <param name="posture">[batch, features]</param>
    public Tensor EndIn(Tensor windows, Tensor posture)
    {
        var aimed = cat([windows.narrow(1, 0, MotionWindows.Length - 1), posture.unsqueeze(1)], 1);
        return Ending.Top.Decode(cat([Ending.EncodeTop(windows), Ending.EncodeBottom(aimed)], 1), windows.Past());
    }
}
