using static TorchSharp.torch;

namespace Reenact.Learning;

/// <summary>
/// A gradient reversal layer (GRL; Ganin and Lempitsky, 2015). An adversary behind it learns to read something from a latent,
/// while the encoder before it learns to hide that.
/// </summary>
internal static class GradientReversal
{
    /// <returns>The same values, whose gradient is multiplied by -<paramref name="weight"/>.</returns>
    public static Tensor Apply(Tensor values, float weight) => values.detach() * (1 + weight) - values * weight;
}
