using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>Deterministic sampling of a denoising diffusion implicit model (DDIM; Song et al., 2021).</summary>
internal static class Ddim
{
    /// <param name="noisy">Standard normal noise, in the shape of the result.</param>
    /// <param name="predictClean">Predicts the clean latents from the noisy ones and their timestep.</param>
    /// <param name="steps">With fewer than the schedule has, it stops early and returns the latest prediction.</param>
    public static Tensor Sample(Tensor noisy, Func<Tensor, int, Tensor> predictClean, int steps)
    {
        for (var timestep = NoiseSchedule.Steps - 1; ; timestep--)
        {
            var clean = predictClean(noisy, timestep);
            if (timestep == NoiseSchedule.Steps - steps)
                return clean;
            var (alphaBar, nextAlphaBar) = (NoiseSchedule.AlphaBar(timestep), NoiseSchedule.AlphaBar(timestep - 1));
            var noise = (noisy - clean * MathF.Sqrt(alphaBar)) / MathF.Sqrt(1 - alphaBar);
            noisy = clean * MathF.Sqrt(nextAlphaBar) + noise * MathF.Sqrt(1 - nextAlphaBar);
        }
    }
}
