using Reenact.Learning;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>Trains the small networks that measure others. They are made afresh, from a fixed seed, and never stored.</summary>
internal static class Probe
{
    public const int Batch = 96;

    public static T Fit<T>(T network, int steps, Func<T, Generator, Tensor> loss, CancellationToken cancel) where T : nn.Module
    {
        network.Initialise(0);
        network.to(TorchRuntime.Start());
        using (enable_grad())
        {
            new TrainingLoop("probe", steps, 0, CheckpointPath: null, "") { PeakLearningRate = 4e-3 }
                .Run(network, random => loss(network, random), new Progress<TrainingProgress>(), cancel);
        }

        return network;
    }

    public static float Mean(this Tensor values) => values.@float().mean().item<float>();
}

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
