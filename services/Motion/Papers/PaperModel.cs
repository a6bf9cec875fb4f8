using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>One run of the optimiser over part of a model.</summary>
/// <param name="Loss">Draws a batch with the given generator, and returns its loss.</param>
internal sealed record TrainingPhase(string Name, nn.Module Part, int Steps, double LearningRate, Func<Generator, Tensor> Loss);

/// <summary>
/// What the three papers' models can all do. Motion is in <see cref="Space"/>, and laid out as <see cref="Windows"/> says.
/// </summary>
internal abstract class PaperModel : nn.Module
{
    protected PaperModel(string name) : base(name) => register_module("space", Space);

    public PoseSpace Space { get; } = new();

    /// <summary>The codes of labelled clips, through which the model performs an action by its name.</summary>
    public IReadOnlyList<CodedTake> Repertoire { get; set; } = [];

    /// <summary>The record of sizes that the model was made from.</summary>
    public abstract object Sizes { get; }

    /// <summary>In order. Each is asked for only once the one before has been trained.</summary>
    public abstract IEnumerable<TrainingPhase> Phases(Lessons lessons);

    /// <returns>[batch, code]: what is done in each window.</returns>
    public abstract Tensor Encode(Tensor windows);

    /// <returns>[batch, future keys, features]: the codes, performed on from each past.</returns>
    public abstract Tensor Perform(Tensor codes, Tensor past);

    /// <returns>[batch, samples, code]: what might be done after each past.</returns>
    public abstract Tensor Imagine(Tensor past, int samples, Generator random);

    /// <returns>A behaviour between two others.</returns>
    public virtual Tensor Interpolate(Tensor from, Tensor to, float amount) => from + (to - from) * amount;

    /// <returns>[batch, samples, future keys, features]</returns>
    public Tensor PerformEach(Tensor codes, Tensor past) =>
        Perform(codes.flatten(0, 1), past.repeat_interleave(codes.shape[1], 0)).unflatten(0, codes.shape[0], codes.shape[1]);

    /// <summary>Later phases pass gradients through a trained part, and need none for its own weights.</summary>
    protected static void Freeze(nn.Module part)
    {
        foreach (var weights in part.parameters())
            weights.requires_grad = false;
    }
}
