using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>BeLFusion's table 1: half a second observed, two predicted, and the best of 50 predictions.</summary>
internal static class PredictionEvaluation
{
    private const int Samples = 50, WindowsAtOnce = 20;

    // Windows whose last observed postures are nearer than this, in metres over all joints, share their futures.
    private const float AlikeMetres = 0.4f;

    public static string Run(BeLFusionModel model, MotionCorpus corpus, ActionClassifier classifier, CancellationToken cancel)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        using var random = new Generator(0);
        var windows = WindowPool.Of(corpus.Clips(DataSplit.Test, cancel), MotionWindows.FutureKeys).All();
        var (truth, postures) = (KeyFeatures.Joints(windows.Future()), KeyFeatures.Joints(windows.Posture()));
        var alike = SampleMetrics.Error(postures.unsqueeze(0), postures.unsqueeze(1)).lt(AlikeMetres);
        Tensor Features(Tensor futures) => classifier.Features(
            ActionClassifier.Describe(
                futures.narrow(1, MotionWindows.FutureKeys - ActionClassifier.WindowKeys, ActionClassifier.WindowKeys)));
        var realFeatures = Features(windows.Future());

        // `predict` is given windows of key features, and gives [windows, samples, future keys, features].
        string[] Row(string name, Func<Tensor, Tensor> predict)
        {
            var (scores, moves, features) = (new List<float[]>(), new List<Tensor>(), new List<Tensor>());
            foreach (var part in arange(windows.shape[0]).split(WindowsAtOnce))
            {
                cancel.ThrowIfCancellationRequested();
                using var batch = NewDisposeScope();
                var futures = predict(windows[part]);
                var joints = KeyFeatures.Joints(futures);
                moves.Add(SampleMetrics.Moves(joints).mean([1]).MoveToOuterDisposeScope());
                features.Add(Features(futures.select(1, 0)).MoveToOuterDisposeScope());
                scores.AddRange(part.data<long>().ToArray()
                    .Select((window, at) => Score(joints[at], truth[window], truth[alike[window].nonzero().flatten()])));
            }

            return
            [
                name, .. Enumerable.Range(0, scores[0].Length).Select(column =>
                    $"{scores.Select(score => score[column]).Where(float.IsFinite).DefaultIfEmpty(float.NaN).Average():F3}"),
                $"{SampleMetrics.CumulativeMotion(cat(moves).mean([0]), SampleMetrics.Moves(truth).Mean()):F2}",
                $"{SampleMetrics.Frechet(cat(features), realFeatures):F1}",
            ];
        }

        Func<Tensor, Tensor> Diffused(int steps) => part =>
        {
            var past = model.Space.Reduce(part.Past());
            return model.Space.Expand(model.PerformEach(model.Imagine(past, Samples, random, steps), past));
        };
        return MarkdownTable.Markdown(
            [$"{windows.shape[0]} windows", "APD", "APDE", "ADE", "FDE", "MMADE", "MMFDE", "CMD", "FID"],
            [
                Row("Zero velocity", part => part.Posture().view(part.shape[0], 1, 1, -1).expand(-1, 2, MotionWindows.FutureKeys, -1)),
                Row("BeLFusion, one step", Diffused(1)), Row("BeLFusion", Diffused(LatentDiffusion.Steps)),
            ]);
    }

    /// <param name="others">The futures of all windows that start alike, this one's among them.</param>
    private static float[] Score(Tensor predictions, Tensor truth, Tensor others)
    {
        using var scope = NewDisposeScope();
        var own = SampleMetrics.Error(predictions, truth);
        var all = cdist(others.flatten(2).transpose(0, 1), predictions.flatten(2).transpose(0, 1));
        var spread = SampleMetrics.MeanApart(predictions.unsqueeze(0)).Mean();
        return
        [
            spread, others.shape[0] > 1 ? Math.Abs(spread - SampleMetrics.MeanApart(others.unsqueeze(0)).Mean()) : float.NaN,
            own.mean([1]).min().Mean(), own.select(1, -1).min().Mean(), all.mean([0]).min(1).values.Mean(),
                all[-1].min(1).values.Mean(),
        ];
    }
}
