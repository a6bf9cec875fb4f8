using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>The U-Net's grades of evenly spaced frames, among them the first and the last, and what lies between them.</summary>
internal sealed class KeyGrades
{
    // What it adds changes with the pose, and little in a third of a second.
    private const int GradesASecond = 3;

    private readonly int[] keys;
    private readonly Grade[] grades;

    public KeyGrades(Func<int, Grade> gradeOfFrame, int frames, int fps, ParallelOptions options)
    {
        var (last, spacing) = (frames - 1, Math.Max(fps / GradesASecond, 1));
        var gaps = (last + spacing - 1) / spacing;
        keys = [.. Enumerable.Range(0, gaps + 1).Select(key => key * last / Math.Max(gaps, 1))];
        grades = new Grade[keys.Length];
        Parallel.For(0, keys.Length, options, key => grades[key] = gradeOfFrame(keys[key]));
    }

    public void At(int frame, Span<Touch> result)
    {
        var key = Array.BinarySearch(keys, frame);
        if (key >= 0)
            grades[key].Touches.CopyTo(result);
        else
            grades[~key - 1].Towards(grades[~key], (float)(frame - keys[~key - 1]) / (keys[~key] - keys[~key - 1]), result);
    }
}
