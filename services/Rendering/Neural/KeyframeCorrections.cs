using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>
/// Runs the U-Net on evenly spaced keyframes, among them the first frame and the last, and interpolates
/// its corrections between them.
/// </summary>
internal sealed class KeyframeCorrections
{
    // The corrections follow the pose, and change little in a third of a second.
    private const int KeyframesPerSecond = 3;

    private readonly int[] _keyframes;
    private readonly VertexCorrections[] _corrections;

    public KeyframeCorrections(Func<int, VertexCorrections> infer, int frames, int fps, ParallelOptions options)
    {
        var (last, spacing) = (frames - 1, Math.Max(fps / KeyframesPerSecond, 1));
        var gaps = (last + spacing - 1) / spacing;
        _keyframes = [.. Enumerable.Range(0, gaps + 1).Select(index => index * last / Math.Max(gaps, 1))];
        _corrections = new VertexCorrections[_keyframes.Length];
        Parallel.For(0, _keyframes.Length, options, index => _corrections[index] = infer(_keyframes[index]));
    }

    public void At(int frame, Span<ColourCorrection> result)
    {
        var index = Array.BinarySearch(_keyframes, frame);
        if (index >= 0)
        {
            _corrections[index].Values.CopyTo(result);
            return;
        }

        var (before, after) = (~index - 1, ~index);
        var amount = (float)(frame - _keyframes[before]) / (_keyframes[after] - _keyframes[before]);
        _corrections[before].Interpolate(_corrections[after], amount, result);
    }
}
