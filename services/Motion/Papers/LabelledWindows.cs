using static TorchSharp.torch;

namespace Reenact.Motion;

/// <param name="Labels">[windows]: each one's place in <paramref name="Actions"/>.</param>
internal sealed record LabelledWindows(WindowPool Pool, Tensor Labels, IReadOnlyList<string> Actions)
{
    public static LabelledWindows Of(MotionCorpus corpus, Split split, List<string> actions, PoseSpace space, int stride)
    {
        var segments = corpus.Segments(split).Where(segment => actions.Contains(segment.Action)).ToList();
        var pool = WindowPool.Of(segments.Select(corpus.Cut), stride).In(space);
        var labels = tensor(segments.ConvertAll(segment => (long)actions.IndexOf(segment.Action)).ToArray())[pool.Sources];
        return new(pool, labels.to(Learning.TorchRuntime.Start()), actions);
    }
}
