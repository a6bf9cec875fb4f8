using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// A diffusion model over behavior latents. It trains one denoiser, and samples by DDIM with the EMA of that denoiser's weights.
/// </summary>
internal sealed class LatentDiffusion : nn.Module
{
    private readonly BeLFusionSizes _sizes;
    [ComponentName(Name = "learner")] private readonly Denoiser _online;
    [ComponentName(Name = "average")] private readonly Denoiser _ema;

    public LatentDiffusion(BeLFusionSizes sizes) : base(nameof(LatentDiffusion))
    {
        _sizes = sizes;
        (_online, _ema) = (new(sizes), new(sizes));
        RegisterComponents();
        // The number of training steps taken, which the EMA needs after a checkpoint is resumed.
        register_buffer("taken", zeros(1, ScalarType.Int64));
    }

    /// <summary>The best of k predictions by the latent loss, plus the best by the reconstruction loss (equation 6).</summary>
    /// <param name="latents">[batch, latent]</param>
    /// <param name="reconstructionLoss">
    /// Is given latents [batch, samples, latent], and compares the motion that they decode to with that of the true latents.
    /// </param>
    public Tensor Loss(Tensor latents, Tensor observation, Func<Tensor, Tensor> reconstructionLoss, Generator random)
    {
        using (no_grad())
            Ema.Update(_ema, _online, get_buffer("taken")!.add_(1).item<long>() - 1, _sizes.AverageDecay);
        var batch = latents.shape[0];
        // Half of the examples are pure noise. Sampling always starts there, and the one-step variant sees nothing else.
        var timestep = randint(0, 2 * NoiseSchedule.Steps - 2, [batch], generator: random)
            .clamp_max(NoiseSchedule.Steps - 1).to(latents.device);
        var alphaBar = NoiseSchedule.AlphaBars(latents.device)[timestep].view(-1, 1, 1);
        var clean = latents.unsqueeze(1);
        var noise = Gaussian.Noise([batch, _sizes.Tries, _sizes.Code], random, latents.device);
        var noisy = clean * alphaBar.sqrt() + noise * (1 - alphaBar).sqrt();
        Tensor Select(Tensor values, Tensor which) => values.gather(1, which.unsqueeze(2).expand(-1, -1, _sizes.Code));

        Tensor winners;
        using (no_grad())
        {
            var predictions = _online.Predict(noisy, timestep, observation);
            var nearest = (predictions - clean).abs().sum(2).topk(_sizes.DecodedTries, 1, largest: false).indexes;
            var bestDecoded = nearest.gather(1, reconstructionLoss(Select(predictions, nearest)).argmin(1, keepdim: true));
            winners = cat([nearest.narrow(1, 0, 1), bestDecoded], 1);
        }

        var best = _online.Predict(Select(noisy, winners), timestep, observation);
        return (best.select(1, 0) - latents).abs().mean() * 2 + reconstructionLoss(best.narrow(1, 1, 1)).mean();
    }

    /// <param name="steps">The number of DDIM steps. One is the paper's BeLFusion_D.</param>
    /// <returns>[batch, samples, latent]</returns>
    public Tensor Sample(Tensor observation, int samples, Generator random, int steps = NoiseSchedule.Steps)
    {
        var (batch, device) = (observation.shape[0], observation.device);
        return Ddim.Sample(
            Gaussian.Noise([batch, samples, _sizes.Code], random, device),
            (noisy, timestep) => _ema.Predict(noisy, full([batch], timestep, ScalarType.Int64, device), observation),
            steps);
    }
}
