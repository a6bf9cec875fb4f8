using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>A recurrent encoder and a linear layer: the papers' classifier of whole sequences.</summary>
internal sealed class SequenceJudge : nn.Module<Tensor, Tensor>
{
    private readonly SequenceReader reader;
    private readonly TorchSharp.Modules.Linear verdict;

    public SequenceJudge(RecurrenceSize size, int classes) : base(nameof(SequenceJudge))
    {
        (reader, verdict) = (new(PoseSpace.Size, size), nn.Linear(size.Width, classes));
        RegisterComponents();
    }

    public override Tensor forward(Tensor input) => verdict.call(reader.call(input));
}
