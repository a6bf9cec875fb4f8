using static TorchSharp.torch;

namespace Reenact.Motion;

internal static class Losses
{
    // Quick movement is small beside posture. Without a term of its own it is the first thing that a model gives up.
    private const float ChangeWeight = 2.5f;

    /// <summary>The distance between sequences: not its square, so that a gentle wave is learned as exactly as a run.</summary>
    /// <param name="miss">[..., keys, features]: one sequence less the other.</param>
    /// <returns>[...]</returns>
    public static Tensor Distance(Tensor miss) => Length(miss).mean([-1]) + Length(miss.diff(dim: -2)).mean([-1]) * ChangeWeight;

    /// <summary>Along the last dimension, with a gradient at zero too.</summary>
    public static Tensor Length(Tensor vectors) => (vectors.square().sum(-1) + 1e-4f).sqrt();

    /// <summary>
    /// The same values, whose gradient is turned round and scaled. Behind this an adversary learns to read a code while the
    /// encoder learns to thwart it (Ganin and Lempitsky, 2015).
    /// </summary>
    public static Tensor Opposed(Tensor code, float weight) => code.detach() * (1 + weight) - code * weight;
}
