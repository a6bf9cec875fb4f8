using Reenact.Body;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Every window of some clips. Its tensors belong to the caller's dispose scope.</summary>
internal sealed class WindowPool
{
    private readonly Tensor _keyframes, _starts, _cumulativeShares;

    /// <param name="clips">Each one's keyframes, and how often to draw from it.</param>
    /// <param name="stride">Keyframes from one window of a clip to the next.</param>
    public WindowPool(IEnumerable<(Tensor Keyframes, float Share)> clips, int stride = 1)
    {
        var (parts, firsts, shares, sources) = (new List<Tensor>(), new List<long>(), new List<float>(), new List<long>());
        var row = 0L;
        foreach (var (clip, share) in clips)
        {
            var count = (int)Math.Max(clip.shape[0] - MotionWindows.Length + stride, 0) / stride;
            firsts.AddRange(Enumerable.Range(0, count).Select(window => row + window * stride));
            shares.AddRange(Enumerable.Repeat(share / count, count));
            sources.AddRange(Enumerable.Repeat((long)parts.Count, count));
            parts.Add(clip);
            row += clip.shape[0];
        }

        _keyframes = parts.Count > 0 ? cat(parts) : zeros(0, KeyframeFeatures.Count);
        (_starts, Sources) = (tensor(firsts.ToArray(), device: _keyframes.device), tensor(sources.ToArray()));
        _cumulativeShares = tensor(shares.ToArray(), ScalarType.Float64).cumsum(0) / shares.Sum(share => (double)share);
    }

    private WindowPool(WindowPool pool, Tensor keyframes) =>
        (_keyframes, _starts, Sources, _cumulativeShares) = (keyframes, pool._starts, pool.Sources, pool._cumulativeShares);

    public long Count => _starts.shape[0];

    /// <summary>[windows]: the index of each one's clip.</summary>
    public Tensor Sources { get; }

    /// <summary>
    /// Long clips count for more than short ones, but not in proportion, or a few long dances would be half of all.
    /// </summary>
    public static WindowPool Of(IEnumerable<Pose[]> clips, int stride = 1) =>
        new(clips.Select(clip => (KeyframeFeatures.Encode(clip), MathF.Sqrt(clip.Length))), stride);

    public WindowPool Projected(PosePca pca) => new(this, pca.Project(_keyframes));

    /// <returns>[count] indices of windows.</returns>
    public Tensor Pick(int count, Generator random) =>
        searchsorted(_cumulativeShares, rand([count], ScalarType.Float64, generator: random)).clamp_max(Count - 1);

    public Tensor Draw(int count, Generator random) => At(Pick(count, random));

    public Tensor All() => At(arange(Count));

    /// <returns>[batch, keyframes, features], each facing +Z at its last observed keyframe.</returns>
    public Tensor At(Tensor windows)
    {
        var device = _keyframes.device;
        var rows = _starts.to(device)[windows.to(device)].unsqueeze(1) + arange(MotionWindows.Length, device: device);
        var batch = _keyframes.index_select(0, rows.flatten()).view(-1, MotionWindows.Length, _keyframes.shape[1]);
        return KeyframeFeatures.FacingAs(batch, MotionWindows.PastLength - 1);
    }
}
