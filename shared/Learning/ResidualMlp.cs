using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Learning;

/// <summary>A multi-layer perceptron (MLP) whose hidden layers are residual.</summary>
internal sealed class ResidualMlp : nn.Module<Tensor, Tensor>
{
    [ComponentName(Name = "entry")] private readonly Linear _entry;
    [ComponentName(Name = "hidden")] private readonly ModuleList<Linear> _hidden;
    [ComponentName(Name = "exit")] private readonly Linear _exit;

    public ResidualMlp(int inputs, int width, int hiddenLayers, int outputs) : base(nameof(ResidualMlp))
    {
        _entry = nn.Linear(inputs, width);
        _hidden = nn.ModuleList([.. Enumerable.Range(0, hiddenLayers).Select(_ => nn.Linear(width, width))]);
        _exit = nn.Linear(width, outputs);
        RegisterComponents();
    }

    /// <summary>
    /// Draws new weights. libtorch's own generator is shared by all threads, so it cannot make a run repeatable.
    /// </summary>
    public void Initialise(Generator random)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        foreach (var layer in (Linear[])[_entry, .. _hidden, _exit])
        {
            layer.weight.copy_(randn(layer.weight.shape, generator: random) * Math.Sqrt(0.5 / layer.weight.shape[1]));
            layer.bias!.zero_();
        }
    }

    /// <param name="input">[batch, inputs]</param>
    /// <returns>[batch, outputs]</returns>
    public override Tensor forward(Tensor input)
    {
        var state = _entry.call(input);
        foreach (var layer in _hidden)
            state = state.add(layer.call(nn.functional.silu(state)));
        return _exit.call(nn.functional.silu(state));
    }
}
