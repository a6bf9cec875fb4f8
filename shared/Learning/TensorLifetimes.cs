using static TorchSharp.torch;

namespace Reenact.Learning;

internal static class TensorLifetimes
{
    /// <summary>
    /// Detaches a module from the dispose scope that it was made in, so that one loaded on first use outlives that use.
    /// </summary>
    public static T DetachFromScope<T>(this T module) where T : nn.Module
    {
        foreach (var values in module.parameters().Concat(module.buffers()))
            values.DetachFromDisposeScope();
        return module;
    }
}
