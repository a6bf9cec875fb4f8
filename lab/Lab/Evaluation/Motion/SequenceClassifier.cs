using Reenact.Motion;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>A recurrent encoder and a linear layer: the papers' classifier of whole sequences.</summary>
internal sealed class SequenceClassifier : nn.Module<Tensor, Tensor>
{
    [ComponentName(Name = "reader")] private readonly RecurrentEncoder _encoder;
    [ComponentName(Name = "verdict")] private readonly TorchSharp.Modules.Linear _head;

    public SequenceClassifier(RecurrenceSize size, int classes) : base(nameof(SequenceClassifier))
    {
        (_encoder, _head) = (new(PosePca.Size, size), nn.Linear(size.Width, classes));
        RegisterComponents();
    }

    public override Tensor forward(Tensor input) => _head.call(_encoder.call(input));
}
