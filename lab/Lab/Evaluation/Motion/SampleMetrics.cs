using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>The papers' metrics. Sequences are root-relative joints in metres, [..., keyframes, joints, 3].</summary>
internal static class SampleMetrics
{
    public static float Mean(this Tensor values) => values.@float().mean().item<float>();

    /// <returns>[..., keyframes]: the L2 distance between two postures, over all their joints at once.</returns>
    public static Tensor PoseError(Tensor one, Tensor other) => (one - other).flatten(-2).norm(-1);

    /// <summary>The mean per-joint position error (MPJPE), in centimetres.</summary>
    public static float MpjpeCm(Tensor one, Tensor other) => 100 * (one - other).norm(-1).Mean();

    /// <param name="samples">[batch, samples, ...]</param>
    /// <returns>[batch]: the average pairwise distance (APD) between whole samples.</returns>
    public static Tensor Apd(Tensor samples) =>
        PairwiseDistances(samples).sum([1, 2]) / (samples.shape[1] * (samples.shape[1] - 1));

    /// <returns>
    /// [batch, samples]: how far each sample is from the nearest other. The least of these is the
    /// minimum pairwise distance (MPD).
    /// </returns>
    public static Tensor NearestDistances(Tensor samples) =>
        (PairwiseDistances(samples) + eye(samples.shape[1]) * 1e6f).min(2).values;

    /// <summary>
    /// The Fréchet distance between Gaussians fitted to two sets of features, [samples, features]. On a
    /// classifier's features it is the FID.
    /// </summary>
    public static float FrechetDistance(Tensor one, Tensor other)
    {
        (one, other) = (one.cpu().@double(), other.cpu().@double());
        var (first, second) = (one.t().cov(), other.t().cov());
        var (values, vectors) = linalg.eigh(first);
        var root = (vectors * values.clamp_min(0).sqrt()).matmul(vectors.t());
        var shared = linalg.eigvalsh(root.matmul(second).matmul(root)).clamp_min(0).sqrt().sum();
        var meanGap = (one.mean([0]) - other.mean([0])).square().sum();
        return (float)(meanGap + first.trace() + second.trace() - shared * 2).item<double>();
    }

    /// <summary>
    /// The cumulative motion distribution (CMD): how far the mean movement at each keyframe is from real motion's, with early
    /// keyframes counting for more.
    /// </summary>
    /// <param name="displacements">[keyframes - 1]</param>
    public static float Cmd(Tensor displacements, float realDisplacement) =>
        ((displacements - realDisplacement).abs() * arange(displacements.shape[0], 0, -1)).sum().item<float>();

    /// <returns>[..., keyframes - 1]: how far a joint moves from each keyframe to the next.</returns>
    public static Tensor Displacements(Tensor joints) => joints.diff(dim: -3).norm(-1).mean([-1]);

    private static Tensor PairwiseDistances(Tensor samples)
    {
        var flat = (samples - samples.mean([1], keepdim: true)).flatten(2);
        var squaredNorms = flat.square().sum(2);
        var squares = squaredNorms.unsqueeze(1) + squaredNorms.unsqueeze(2) - flat.matmul(flat.transpose(1, 2)) * 2;
        return squares.clamp_min(0).sqrt();
    }
}
