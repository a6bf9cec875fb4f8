using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>The diffusion's square-root noise schedule (Li et al., 2022). Timestep 0 has the least noise.</summary>
internal static class NoiseSchedule
{
    public const int Steps = 10;

    private const float Offset = 1e-4f, MinAlphaBar = 1e-4f;

    /// <summary>ᾱ: the share of a noisy latent's variance that comes from the clean latent.</summary>
    public static float AlphaBar(int timestep) => Math.Max(1 - MathF.Sqrt((timestep + 1f) / Steps + Offset), MinAlphaBar);

    /// <returns>[steps]: ᾱ at every timestep.</returns>
    public static Tensor AlphaBars(Device device) => tensor([.. Enumerable.Range(0, Steps).Select(AlphaBar)], device: device);
}
