using Reenact.Learning;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// Trains probes, the small networks that measure others. They are made afresh, from a fixed seed, and never stored.
/// </summary>
internal static class ProbeTraining
{
    public const int BatchSize = 96;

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
}
