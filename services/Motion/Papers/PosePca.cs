using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Reduces <see cref="KeyFeatures"/> to the principal components of the legs and of the upper body, which stay apart. The
/// root's features pass through, and count as part of the lower body.
/// </summary>
internal sealed class PosePca : nn.Module
{
    public const int Lower = KeyFeatures.RootCount + 20, Upper = 40, Size = Lower + Upper;

    public PosePca() : base(nameof(PosePca))
    {
        register_buffer("mean", zeros(KeyFeatures.Count));
        register_buffer("basis", zeros(KeyFeatures.Count, Size));
    }

    private Tensor Mean => get_buffer("mean")!;

    private Tensor Basis => get_buffer("basis")!;

    /// <param name="features">[samples, features]</param>
    public void Fit(Tensor features)
    {
        using var scope = NewDisposeScope();
        Mean.copy_(features.mean([0]));
        Mean.narrow(0, 0, KeyFeatures.HeightAt).zero_();
        Tensor Components(int first, int count, int kept)
        {
            var part = (features - Mean.cpu()).narrow(1, first, count);
            return linalg.eigh(part.t().matmul(part)).Item2.flip(1).narrow(1, 0, kept);
        }

        Basis.copy_(block_diag(
            eye(KeyFeatures.RootCount),
            Components(KeyFeatures.RootCount, KeyFeatures.LowerCount, Lower - KeyFeatures.RootCount),
            Components(KeyFeatures.RootCount + KeyFeatures.LowerCount, KeyFeatures.UpperCount, Upper)));
    }

    public Tensor Reduce(Tensor features) => (features.to(Mean.device) - Mean).matmul(Basis);

    public Tensor Expand(Tensor keys) => keys.matmul(Basis.t()) + Mean;

    /// <inheritdoc cref="KeyFeatures.Joints"/>
    public Tensor Joints(Tensor keys) => KeyFeatures.Joints(Expand(keys));
}
