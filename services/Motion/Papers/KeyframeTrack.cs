using Reenact.Body;
using TorchSharp;
using static TorchSharp.torch;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Reenact.Motion;

/// <summary>
/// A motion that a paper's model generates autoregressively: each window is conditioned on the keyframes before it.
/// </summary>
internal sealed class KeyframeTrack
{
    /// <summary>How many keyframes of each window are kept. The later ones are the least reliable.</summary>
    public const int StrideKeyframes = 14;

    // A window is crossfaded in over the discarded end of the previous one.
    private const int FadeKeyframes = 4;

    private readonly PosePca _pca;
    private readonly Device _device;
    private readonly List<float[]> _keyframes;
    private float[][] _discarded = [];

    /// <param name="before">The preceding frames, on the standard body. A single frame means standing still.</param>
    public KeyframeTrack(PosePca pca, Pose[] before, Device device)
    {
        (_pca, _device) = (pca, device);
        using var scope = NewDisposeScope();
        var frames = (MotionWindows.PastLength - 1) * KeyframeFeatures.FramesPerKeyframe + 1;
        _keyframes = [.. Rows(pca.Project(KeyframeFeatures.Encode(before.Latest(frames))))];
    }

    /// <summary>How many keyframes have been written.</summary>
    public int Count => _keyframes.Count - MotionWindows.PastLength;

    /// <returns>[1, past keyframes, features], facing +Z at the last.</returns>
    public Tensor Past() =>
        KeyframeFeatures.FacingAs(AsTensor(_keyframes[^MotionWindows.PastLength..]), MotionWindows.PastLength - 1).unsqueeze(0);

    /// <param name="future">[future keyframes, features], as decoded from <see cref="Past"/>.</param>
    public void Append(Tensor future, int kept = StrideKeyframes)
    {
        var (rows, heading) = (Rows(future), _keyframes[^1][KeyframeFeatures.HeadingAt]);
        foreach (var (keyframe, row) in rows.Index())
        {
            row[KeyframeFeatures.HeadingAt] += heading;
            if (keyframe < _discarded.Length)
                TensorPrimitives.Lerp(_discarded[keyframe], row, (keyframe + 1f) / (FadeKeyframes + 1), row);
        }

        _keyframes.AddRange(rows[..kept]);
        _discarded = [.. rows.Skip(kept).Take(FadeKeyframes)];
    }

    /// <summary>Every frame, starting with the last of the preceding ones. All movement along the floor becomes travel.</summary>
    public UnplacedFrame[] Frames()
    {
        using var scope = NewDisposeScope();
        var features = Rows(_pca.Reconstruct(AsTensor(_keyframes)));
        var between = new float[KeyframeFeatures.Count];
        return [.. Enumerable.Range(0, Count * KeyframeFeatures.FramesPerKeyframe + 1).Select(frame =>
        {
            var keyframe = MotionWindows.PastLength - 1 + frame / KeyframeFeatures.FramesPerKeyframe;
            float[] Near(int offset) => features[Math.Min(keyframe + offset, features.Length - 1)];
            var (before, from, to, after) = (Near(-1), Near(0), Near(1), Near(2));
            // A frame between two keyframes is the midpoint of a Catmull-Rom spline.
            for (var at = 0; at < between.Length; at++)
                between[at] = frame % 2 == 0 ? from[at] : (9 * (from[at] + to[at]) - before[at] - after[at]) / 16;
            var (pose, heading, velocity) = KeyframeFeatures.Decode(between);
            return new UnplacedFrame(pose, velocity).Turned(heading);
        })];
    }

    private static float[][] Rows(Tensor values) =>
        [.. values.cpu().contiguous().data<float>().ToArray().Chunk((int)values.shape[1])];

    private Tensor AsTensor(List<float[]> rows) =>
        tensor(rows.SelectMany(row => row).ToArray()).view(rows.Count, -1).clone().to(_device);
}
