using Reenact.Motion;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>A recurrent encoder and a linear layer: the papers' classifier of whole sequences.</summary>
internal sealed class SequenceClassifier : nn.Module<Tensor, Tensor>
{
    [ComponentName(Name = "reader")] private readonly RecurrentEncoder _reader;
    [ComponentName(Name = "verdict")] private readonly TorchSharp.Modules.Linear _verdict;

    public SequenceClassifier(RecurrenceSize size, int classes) : base(nameof(SequenceClassifier))
    {
        (_reader, _verdict) = (new(PosePca.Size, size), nn.Linear(size.Width, classes));
        RegisterComponents();
    }

    public override Tensor forward(Tensor input) => _verdict.call(_reader.call(input));
}
