using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <param name="Labels">[windows]: each one's index in <paramref name="Actions"/>.</param>
internal sealed record LabelledWindows(WindowPool Pool, Tensor Labels, IReadOnlyList<string> Actions)
{
    public static LabelledWindows Of(MotionCorpus corpus, DataSplit split, List<string> actions, PosePca pca, int stride)
    {
        var spans = corpus.Spans(split).Where(span => actions.Contains(span.Action)).ToList();
        var pool = WindowPool.Of(spans.Select(corpus.Cut), stride).Projected(pca);
        var labels = tensor(spans.ConvertAll(span => (long)actions.IndexOf(span.Action)).ToArray())[pool.Sources];
        return new(pool, labels.to(Learning.TorchRuntime.Start()), actions);
    }
}
