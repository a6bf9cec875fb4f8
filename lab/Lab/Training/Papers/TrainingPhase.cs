using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>One run of the optimiser over part of a model.</summary>
/// <param name="Loss">Draws a batch with the given generator, and returns its loss.</param>
internal sealed record TrainingPhase(string Name, nn.Module Part, int Steps, double LearningRate, Func<Generator, Tensor> Loss)
{
    /// <summary>A model's phases, in order. Each is asked for only once the one before has been trained.</summary>
    public static IEnumerable<TrainingPhase> Of(PaperModel model, BatchSampler batches) => model switch
    {
        BehaviorModel behavior => BehaviorSchedule.Phases(behavior, batches),
        BeLFusionModel belfusion => BeLFusionSchedule.Phases(belfusion, batches),
        _ => ControllableSchedule.Phases((ControllableModel)model, batches),
    };

    /// <summary>Later phases pass gradients through a trained part, and need none for its own weights.</summary>
    public static void Freeze(nn.Module part)
    {
        foreach (var weights in part.parameters())
            weights.requires_grad = false;
    }
}
