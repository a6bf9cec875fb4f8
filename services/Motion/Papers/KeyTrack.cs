using Reenact.Body;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>A motion that a paper's model writes window by window, each setting out from the keys before it.</summary>
internal sealed class KeyTrack
{
    /// <summary>How many keys of each window are kept. Its later ones are the least sure.</summary>
    public const int StrideKeys = 14;

    // A window is faded in over what the last one would have gone on to do.
    private const int FadeKeys = 4;

    private readonly PosePca _space;
    private readonly Device _device;
    private readonly List<float[]> _keys;
    private float[][] _leftOver = [];

    /// <param name="before">The frames that it follows, on the standard body. One alone is someone standing still.</param>
    public KeyTrack(PosePca space, Pose[] before, Device device)
    {
        (_space, _device) = (space, device);
        using var scope = NewDisposeScope();
        var frames = (MotionWindows.PastKeys - 1) * KeyFeatures.FramesPerKey + 1;
        _keys = [.. Rows(space.Reduce(KeyFeatures.Describe(before.Latest(frames))))];
    }

    /// <summary>How many keys have been written.</summary>
    public int Count => _keys.Count - MotionWindows.PastKeys;

    /// <returns>[1, past keys, features], facing +Z at the last.</returns>
    public Tensor Past() => KeyFeatures.FacingAs(AsTensor(_keys[^MotionWindows.PastKeys..]), MotionWindows.PastKeys - 1).unsqueeze(0);

    /// <param name="future">[future keys, features], as performed from <see cref="Past"/>.</param>
    public void Append(Tensor future, int kept = StrideKeys)
    {
        var (rows, heading) = (Rows(future), _keys[^1][KeyFeatures.HeadingAt]);
        foreach (var (key, row) in rows.Index())
        {
            row[KeyFeatures.HeadingAt] += heading;
            if (key < _leftOver.Length)
                System.Numerics.Tensors.TensorPrimitives.Lerp(_leftOver[key], row, (key + 1f) / (FadeKeys + 1), row);
        }

        _keys.AddRange(rows[..kept]);
        _leftOver = [.. rows.Skip(kept).Take(FadeKeys)];
    }

    /// <summary>Every frame from the last one given, which is the first. All movement along the floor is travel.</summary>
    public UnplacedFrame[] Frames()
    {
        using var scope = NewDisposeScope();
        var features = Rows(_space.Expand(AsTensor(_keys)));
        var between = new float[KeyFeatures.Count];
        return [.. Enumerable.Range(0, Count * KeyFeatures.FramesPerKey + 1).Select(frame =>
        {
            float[] Near(int offset) =>
                features[Math.Min(MotionWindows.PastKeys - 1 + frame / KeyFeatures.FramesPerKey + offset, features.Length - 1)];
            var (before, from, to, after) = (Near(-1), Near(0), Near(1), Near(2));
            // Halfway along a Catmull-Rom spline.
            for (var at = 0; at < between.Length; at++)
                between[at] = frame % 2 == 0 ? from[at] : (9 * (from[at] + to[at]) - before[at] - after[at]) / 16;
            var (pose, heading, velocity) = KeyFeatures.Read(between);
            return new UnplacedFrame(pose, velocity).Turned(heading);
        })];
    }

    private static float[][] Rows(Tensor values) =>
        [.. values.cpu().contiguous().data<float>().ToArray().Chunk((int)values.shape[1])];

    private Tensor AsTensor(List<float[]> rows) =>
        tensor(rows.SelectMany(row => row).ToArray()).view(rows.Count, -1).clone().to(_device);
}
