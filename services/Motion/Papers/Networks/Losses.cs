using static TorchSharp.torch;

namespace Reenact.Motion;

internal static class Losses
{
    // Quick movement is small beside posture. Without a velocity term it is the first thing that a model gives up.
    private const float VelocityWeight = 2.5f;

    /// <summary>
    /// The reconstruction loss. It is the L2 distance and not its square, so that a gentle wave is learned as exactly as a run.
    /// </summary>
    /// <param name="error">[..., keyframes, features]: one sequence minus the other.</param>
    /// <returns>[...]</returns>
    public static Tensor Distance(Tensor error) =>
        Norm(error).mean([-1]) + Norm(error.diff(dim: -2)).mean([-1]) * VelocityWeight;

    /// <summary>The L2 norm along the last dimension, smoothed so that it has a gradient at zero.</summary>
    public static Tensor Norm(Tensor vectors) => (vectors.square().sum(-1) + 1e-4f).sqrt();
}
