using TorchSharp;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Reenact.Learning;

/// <summary>A multi-layer perceptron whose hidden layers are residual.</summary>
internal sealed class Perceptron : nn.Module<Tensor, Tensor>
{
    private readonly Linear entry;
    private readonly ModuleList<Linear> hidden;
    private readonly Linear exit;

    public Perceptron(int inputs, int width, int hiddenLayers, int outputs) : base(nameof(Perceptron))
    {
        entry = nn.Linear(inputs, width);
        hidden = nn.ModuleList([.. Enumerable.Range(0, hiddenLayers).Select(_ => nn.Linear(width, width))]);
        exit = nn.Linear(width, outputs);
        RegisterComponents();
    }

    /// <summary>
    /// Draws new weights. libtorch's own generator is shared by all threads, so it cannot make a run repeatable.
    /// </summary>
    public void Initialise(Generator random)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        foreach (var layer in (Linear[])[entry, .. hidden, exit])
        {
            layer.weight.copy_(randn(layer.weight.shape, generator: random) * Math.Sqrt(0.5 / layer.weight.shape[1]));
            layer.bias!.zero_();
        }
    }

    /// <param name="input">[batch, inputs]</param>
    /// <returns>[batch, outputs]</returns>
    public override Tensor forward(Tensor input)
    {
        var state = entry.call(input);
        foreach (var layer in hidden)
            state = state.add(layer.call(nn.functional.silu(state)));
        return exit.call(nn.functional.silu(state));
    }
}
