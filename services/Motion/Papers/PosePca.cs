using Reenact.Learning;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Principal component analysis (PCA) of <see cref="KeyframeFeatures"/>, for the legs and the upper body separately.
/// The root's features pass through, and count as part of the lower body.
/// </summary>
internal sealed class PosePca : nn.Module
{
    public const int Lower = KeyframeFeatures.RootCount + 20, Upper = 40, Size = Lower + Upper;

    public PosePca() : base(nameof(PosePca))
    {
        register_buffer("mean", zeros(KeyframeFeatures.Count));
        register_buffer("basis", zeros(KeyframeFeatures.Count, Size));
    }

    private Tensor Mean => get_buffer("mean")!;

    private Tensor Basis => get_buffer("basis")!;

    /// <param name="features">[samples, features]</param>
    public void Fit(Tensor features)
    {
        using var scope = NewDisposeScope();
        Mean.copy_(features.mean([0]));
        Mean.narrow(0, 0, KeyframeFeatures.HeightAt).zero_();
        Tensor Components(int first, int count, int kept) =>
            Pca.ByEigendecomposition((features - Mean.cpu()).narrow(1, first, count), kept);

        Basis.copy_(block_diag(
            eye(KeyframeFeatures.RootCount),
            Components(KeyframeFeatures.RootCount, KeyframeFeatures.LowerCount, Lower - KeyframeFeatures.RootCount),
            Components(KeyframeFeatures.RootCount + KeyframeFeatures.LowerCount, KeyframeFeatures.UpperCount, Upper)));
    }

    public Tensor Project(Tensor features) => (features.to(Mean.device) - Mean).matmul(Basis);

    public Tensor Reconstruct(Tensor keyframes) => keyframes.matmul(Basis.t()) + Mean;

    /// <inheritdoc cref="KeyframeFeatures.Joints"/>
    public Tensor Joints(Tensor keyframes) => KeyframeFeatures.Joints(Reconstruct(keyframes));
}
