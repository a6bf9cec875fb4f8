using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// What the three papers' models can all do. Motion is in <see cref="Space"/>, and laid out as <see cref="MotionWindows"/> says.
/// </summary>
internal abstract class PaperModel : nn.Module
{
    protected PaperModel(string name) : base(name) => register_module("space", Space);

    public PosePca Space { get; } = new();

    /// <summary>The codes of labelled clips, through which the model performs an action by its name.</summary>
    public IReadOnlyList<CodedExemplar> Repertoire { get; set; } = [];

    /// <summary>The record of sizes that the model was made from.</summary>
    public abstract object Sizes { get; }

    /// <returns>[batch, code]: what is done in each window.</returns>
    public abstract Tensor Encode(Tensor windows);

    /// <returns>[batch, future keys, features]: the codes, performed on from each past.</returns>
    public abstract Tensor Perform(Tensor codes, Tensor past);

    /// <returns>[batch, samples, code]: what might be done after each past.</returns>
    public abstract Tensor Imagine(Tensor past, int samples, Generator random);

    /// <returns>A behavior between two others.</returns>
    public virtual Tensor Interpolate(Tensor from, Tensor to, float amount) => from + (to - from) * amount;

    /// <returns>[batch, samples, future keys, features]</returns>
    public Tensor PerformEach(Tensor codes, Tensor past) =>
        Perform(codes.flatten(0, 1), past.repeat_interleave(codes.shape[1], 0)).unflatten(0, codes.shape[0], codes.shape[1]);
}
