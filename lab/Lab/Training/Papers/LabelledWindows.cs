using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <param name="Labels">[windows]: each one's place in <paramref name="Actions"/>.</param>
internal sealed record LabelledWindows(WindowPool Pool, Tensor Labels, IReadOnlyList<string> Actions)
{
    public static LabelledWindows Of(MotionCorpus corpus, DataSplit split, List<string> actions, PosePca space, int stride)
    {
        var segments = corpus.Segments(split).Where(segment => actions.Contains(segment.Action)).ToList();
        var pool = WindowPool.Of(segments.Select(corpus.Cut), stride).In(space);
        var labels = tensor(segments.ConvertAll(segment => (long)actions.IndexOf(segment.Action)).ToArray())[pool.Sources];
        return new(pool, labels.to(Learning.TorchRuntime.Start()), actions);
    }
}
