using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>The papers' measures. Sequences are root-relative joints in metres, [..., keys, joints, 3].</summary>
internal static class SampleMetrics
{
    public static float Mean(this Tensor values) => values.@float().mean().item<float>();

    /// <returns>[..., keys]: the length of the difference between two postures, over all their joints at once.</returns>
    public static Tensor Error(Tensor one, Tensor other) => (one - other).flatten(-2).norm(-1);

    /// <summary>The mean distance of a joint, in centimetres.</summary>
    public static float Centimetres(Tensor one, Tensor other) => 100 * (one - other).norm(-1).Mean();

    /// <param name="samples">[batch, samples, ...]</param>
    /// <returns>[batch]: APD, the mean distance between two whole samples.</returns>
    public static Tensor MeanApart(Tensor samples) => Pairs(samples).sum([1, 2]) / (samples.shape[1] * (samples.shape[1] - 1));

    /// <returns>[batch, samples]: how far each sample is from the nearest other. The least is MPD.</returns>
    public static Tensor NearestApart(Tensor samples) => (Pairs(samples) + eye(samples.shape[1]) * 1e6f).min(2).values;

    /// <summary>The Fréchet distance between Gaussians fitted to two sets of features, [samples, features].</summary>
    public static float Frechet(Tensor one, Tensor other)
    {
        (one, other) = (one.cpu().@double(), other.cpu().@double());
        var (first, second) = (one.t().cov(), other.t().cov());
        var (values, vectors) = linalg.eigh(first);
        var root = (vectors * values.clamp_min(0).sqrt()).matmul(vectors.t());
        var shared = linalg.eigvalsh(root.matmul(second).matmul(root)).clamp_min(0).sqrt().sum();
        var apart = (one.mean([0]) - other.mean([0])).square().sum();
        return (float)(apart + first.trace() + second.trace() - shared * 2).item<double>();
    }

    /// <summary>CMD: how far the mean movement at each key is from real motion's, with early keys counting for more.</summary>
    /// <param name="moves">[keys - 1]</param>
    public static float CumulativeMotion(Tensor moves, float realMove) =>
        ((moves - realMove).abs() * arange(moves.shape[0], 0, -1)).sum().item<float>();

    /// <returns>[..., keys - 1]: how far a joint moves from each key to the next.</returns>
    public static Tensor Moves(Tensor joints) => joints.diff(dim: -3).norm(-1).mean([-1]);

    private static Tensor Pairs(Tensor samples)
    {
        var flat = (samples - samples.mean([1], keepdim: true)).flatten(2);
        var lengths = flat.square().sum(2);
        return (lengths.unsqueeze(1) + lengths.unsqueeze(2) - flat.matmul(flat.transpose(1, 2)) * 2).clamp_min(0).sqrt();
    }
}
