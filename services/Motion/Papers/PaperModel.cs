using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// What the three papers' models can all do. Motion is in the PCA coordinates of <see cref="Space"/>, and laid out as
/// <see cref="MotionWindows"/> says.
/// </summary>
internal abstract class PaperModel : nn.Module
{
    protected PaperModel(string name) : base(name) => register_module("space", Space);

    public PosePca Space { get; } = new();

    /// <summary>The latents of labelled clips, through which the model performs an action by its name.</summary>
    public IReadOnlyList<EncodedExemplar> Repertoire { get; set; } = [];

    /// <summary>The record of sizes that the model was made from.</summary>
    public abstract object Sizes { get; }

    /// <returns>[batch, latent]: what is done in each window, as the posterior's mean.</returns>
    public abstract Tensor Encode(Tensor windows);

    /// <returns>[batch, future keyframes, features]: the motion that each latent decodes to after its past.</returns>
    public abstract Tensor Decode(Tensor latents, Tensor past);

    /// <returns>[batch, samples, latent]: samples from the prior, given each past.</returns>
    public abstract Tensor SamplePrior(Tensor past, int samples, Generator random);

    /// <returns>A behavior between two others.</returns>
    public virtual Tensor Interpolate(Tensor from, Tensor to, float amount) => from + (to - from) * amount;

    /// <returns>[batch, samples, future keyframes, features]</returns>
    public Tensor DecodeEach(Tensor latents, Tensor past) =>
        Decode(latents.flatten(0, 1), past.repeat_interleave(latents.shape[1], 0))
            .unflatten(0, latents.shape[0], latents.shape[1]);
}
