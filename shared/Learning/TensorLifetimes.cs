using static TorchSharp.torch;

namespace Reenact.Learning;

internal static class TensorLifetimes
{
    /// <summary>Frees a module from whichever dispose scope it was made in, as one that is loaded on first use must be.</summary>
    public static T Lasting<T>(this T module) where T : nn.Module
    {
        foreach (var values in module.parameters().Concat(module.buffers()))
            values.DetachFromDisposeScope();
        return module;
    }
}
