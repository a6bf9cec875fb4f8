using static TorchSharp.torch;

namespace Reenact.Learning;

internal static class WeightInitialisation
{
    /// <summary>Draws every kernel and matrix anew from a seed, which libtorch's shared generator cannot promise.</summary>
    public static void Initialise(this nn.Module module, int seed)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        using var random = new Generator((ulong)seed);
        foreach (var (name, values) in module.named_parameters())
        {
            if (values.dim() > 1)
                values.copy_(randn(values.shape, generator: random) * Math.Sqrt(0.5 * values.shape[0] / values.numel()));
            else if (name.Contains("bias", StringComparison.Ordinal))
                values.zero_();
        }
    }
}
