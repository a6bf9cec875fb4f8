using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>The latent diffusion: its square-root schedule, the denoiser, and the moving average that samples (DDIM).</summary>
internal sealed class LatentDiffusion : nn.Module
{
    public const int Steps = 10;

    private const float ScheduleOffset = 1e-4f, LeastSignal = 1e-4f;
    private const int StepsPerAverage = 10;

    private readonly BeLFusionSizes _sizes;
    [ComponentName(Name = "learner")] private readonly Denoiser _learner;
    [ComponentName(Name = "average")] private readonly Denoiser _average;

    public LatentDiffusion(BeLFusionSizes sizes) : base(nameof(LatentDiffusion))
    {
        _sizes = sizes;
        (_learner, _average) = (new(sizes), new(sizes));
        RegisterComponents();
        register_buffer("taken", zeros(1, ScalarType.Int64));
    }

    /// <summary>The best of k predictions by the latent loss, plus the best by the reconstruction loss (equation 6).</summary>
    /// <param name="codes">[batch, code]</param>
    /// <param name="missOf">For codes [batch, tries, code], how far what they perform is from what the true ones do.</param>
    public Tensor Loss(Tensor codes, Tensor observation, Func<Tensor, Tensor> missOf, Generator random)
    {
        UpdateAverage();
        var batch = codes.shape[0];
        // Every other example starts from pure noise, as every sample does, and as the one-step variant must do alone.
        var step = randint(0, 2 * Steps - 2, [batch], generator: random).clamp_max(Steps - 1).to(codes.device);
        var signal = tensor([.. Enumerable.Range(0, Steps).Select(Signal)], device: codes.device)[step].view(-1, 1, 1);
        var truth = codes.unsqueeze(1);
        var noisy = truth * signal.sqrt() + Gaussian.Noise([batch, _sizes.Tries, _sizes.Code], random, codes.device) *
            (1 - signal).sqrt();
        Tensor Tries(Tensor values, Tensor which) => values.gather(1, which.unsqueeze(2).expand(-1, -1, _sizes.Code));

        Tensor winners;
        using (no_grad())
        {
            var tried = _learner.Predict(noisy, step, observation);
            var nearest = (tried - truth).abs().sum(2).topk(_sizes.DecodedTries, 1, largest: false).indexes;
            winners = cat([nearest.narrow(1, 0, 1), nearest.gather(1, missOf(Tries(tried, nearest)).argmin(1, keepdim: true))],
                1);
        }

        var best = _learner.Predict(Tries(noisy, winners), step, observation);
        return (best.select(1, 0) - codes).abs().mean() * 2 + missOf(best.narrow(1, 1, 1)).mean();
    }

    /// <param name="steps">Fewer than all stop early, with the prediction so far. One is the paper's BeLFusion_D.</param>
    /// <returns>[batch, samples, code]</returns>
    public Tensor Sample(Tensor observation, int samples, Generator random, int steps = Steps)
    {
        var noisy = Gaussian.Noise([observation.shape[0], samples, _sizes.Code], random, observation.device);
        for (var step = Steps - 1; ; step--)
        {
            var clean =
                _average.Predict(noisy, full([observation.shape[0]], step, ScalarType.Int64, observation.device), observation);
            if (step == Steps - steps)
                return clean;
            var noise = (noisy - clean * MathF.Sqrt(Signal(step))) / MathF.Sqrt(1 - Signal(step));
            noisy = clean * MathF.Sqrt(Signal(step - 1)) + noise * MathF.Sqrt(1 - Signal(step - 1));
        }
    }

    /// <summary>ᾱ: the share of the variance that is still the code's (Li et al., 2022).</summary>
    private static float Signal(int step) => Math.Max(1 - MathF.Sqrt((step + 1f) / Steps + ScheduleOffset), LeastSignal);

    private void UpdateAverage()
    {
        using var noGradients = no_grad();
        var taken = get_buffer("taken")!.add_(1).item<long>() - 1;
        if (taken % StepsPerAverage != 0)
            return;
        // Early weights are forgotten sooner, so that a short run's average is of use too.
        var kept = MathF.Pow(Math.Min(_sizes.AverageDecay, taken / (taken + 10f)), StepsPerAverage);
        foreach (var (slow, fast) in _average.parameters().Zip(_learner.parameters()))
            slow.mul_(kept).add_(fast, 1 - kept);
    }
}
