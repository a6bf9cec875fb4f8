using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>The U-Net's grades of evenly spaced frames, among them the first and the last, and what lies between them.</summary>
internal sealed class KeyframeCorrections
{
    // What it adds changes with the pose, and little in a third of a second.
    private const int GradesASecond = 3;

    private readonly int[] _keys;
    private readonly VertexCorrections[] _grades;

    public KeyframeCorrections(Func<int, VertexCorrections> gradeOfFrame, int frames, int fps, ParallelOptions options)
    {
        var (last, spacing) = (frames - 1, Math.Max(fps / GradesASecond, 1));
        var gaps = (last + spacing - 1) / spacing;
        _keys = [.. Enumerable.Range(0, gaps + 1).Select(key => key * last / Math.Max(gaps, 1))];
        _grades = new VertexCorrections[_keys.Length];
        Parallel.For(0, _keys.Length, options, key => _grades[key] = gradeOfFrame(_keys[key]));
    }

    public void At(int frame, Span<ColourCorrection> result)
    {
        var key = Array.BinarySearch(_keys, frame);
        if (key >= 0)
            _grades[key].Touches.CopyTo(result);
        else
            _grades[~key - 1].Towards(_grades[~key], (float)(frame - _keys[~key - 1]) / (_keys[~key] - _keys[~key - 1]), result);
    }
}
