using Reenact.Body;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>Every window of some clips. Its tensors belong to the caller's dispose scope.</summary>
internal sealed class WindowPool
{
    private readonly Tensor keys, starts, cumulativeShares;

    /// <param name="clips">Each one's keys, and how often to draw from it.</param>
    /// <param name="stride">Keys from one window of a clip to the next.</param>
    public WindowPool(IEnumerable<(Tensor Keys, float Share)> clips, int stride = 1)
    {
        var (parts, firsts, shares, sources) = (new List<Tensor>(), new List<long>(), new List<float>(), new List<long>());
        var row = 0L;
        foreach (var (clip, share) in clips)
        {
            var count = (int)Math.Max(clip.shape[0] - Windows.Keys + stride, 0) / stride;
            firsts.AddRange(Enumerable.Range(0, count).Select(window => row + window * stride));
            shares.AddRange(Enumerable.Repeat(share / count, count));
            sources.AddRange(Enumerable.Repeat((long)parts.Count, count));
            parts.Add(clip);
            row += clip.shape[0];
        }

        keys = parts.Count > 0 ? cat(parts) : zeros(0, KeyFeatures.Count);
        (starts, Sources) = (tensor(firsts.ToArray(), device: keys.device), tensor(sources.ToArray()));
        cumulativeShares = tensor(shares.ToArray(), ScalarType.Float64).cumsum(0) / shares.Sum(share => (double)share);
    }

    private WindowPool(WindowPool pool, Tensor keys) =>
        (this.keys, starts, Sources, cumulativeShares) = (keys, pool.starts, pool.Sources, pool.cumulativeShares);

    public long Count => starts.shape[0];

    /// <summary>[windows]: the index of each one's clip.</summary>
    public Tensor Sources { get; }

    /// <summary>
    /// Long clips count for more than short ones, but not in proportion, or a few long dances would be half of all.
    /// </summary>
    public static WindowPool Of(IEnumerable<Pose[]> clips, int stride = 1) =>
        new(clips.Select(clip => (KeyFeatures.Describe(clip), MathF.Sqrt(clip.Length))), stride);

    public WindowPool In(PoseSpace space) => new(this, space.Reduce(keys));

    /// <returns>[count] indices of windows.</returns>
    public Tensor Pick(int count, Generator random) =>
        searchsorted(cumulativeShares, rand([count], ScalarType.Float64, generator: random)).clamp_max(Count - 1);

    public Tensor Draw(int count, Generator random) => At(Pick(count, random));

    public Tensor All() => At(arange(Count));

    /// <returns>[batch, keys, features], each facing +Z at its last observed key.</returns>
    public Tensor At(Tensor windows)
    {
        var rows = starts.to(keys.device)[windows.to(keys.device)].unsqueeze(1) + arange(Windows.Keys, device: keys.device);
        return KeyFeatures.FacingAs(keys.index_select(0, rows.flatten()).view(-1, Windows.Keys, keys.shape[1]),
            Windows.PastKeys - 1);
    }
}
