using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// BeLFusion's table 1: half a second observed, two predicted, and the best of 50 predictions. It reports the average
/// pairwise distance (APD) and its error (APDE), the average and final displacement errors (ADE, FDE), their multimodal forms
/// (MMADE, MMFDE), CMD and FID.
/// </summary>
internal static class PredictionEvaluation
{
    private const int Samples = 50, WindowsAtOnce = 20;

    // Windows whose last observed postures are nearer than this, in metres over all joints, share their futures
    // as multimodal ground truth.
    private const float AlikeMetres = 0.4f;

    public static string Run(BeLFusionModel model, MotionCorpus corpus, ActionClassifier classifier, CancellationToken cancel)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        using var random = new Generator(0);
        var windows = WindowPool.Of(corpus.Clips(DataSplit.Test, cancel), MotionWindows.FutureLength).All();
        var (truth, postures) = (KeyframeFeatures.Joints(windows.Future()), KeyframeFeatures.Joints(windows.Posture()));
        var alike = SampleMetrics.PoseError(postures.unsqueeze(0), postures.unsqueeze(1)).lt(AlikeMetres);
        Tensor Features(Tensor futures) => classifier.Features(ActionClassifier.Inputs(
            futures.narrow(1, MotionWindows.FutureLength - ActionClassifier.WindowLength, ActionClassifier.WindowLength)));
        var realFeatures = Features(windows.Future());

        // `predict` is given windows of keyframe features, and gives [windows, samples, future keyframes, features].
        string[] Row(string name, Func<Tensor, Tensor> predict)
        {
            var (scores, displacements, features) = (new List<float[]>(), new List<Tensor>(), new List<Tensor>());
            foreach (var part in arange(windows.shape[0]).split(WindowsAtOnce))
            {
                cancel.ThrowIfCancellationRequested();
                using var batch = NewDisposeScope();
                var futures = predict(windows[part]);
                var joints = KeyframeFeatures.Joints(futures);
                displacements.Add(SampleMetrics.Displacements(joints).mean([1]).MoveToOuterDisposeScope());
                features.Add(Features(futures.select(1, 0)).MoveToOuterDisposeScope());
                scores.AddRange(part.data<long>().ToArray()
                    .Select((window, at) => Score(joints[at], truth[window], truth[alike[window].nonzero().flatten()])));
            }

            return
            [
                name, .. Enumerable.Range(0, scores[0].Length).Select(column =>
                    $"{scores.Select(score => score[column]).Where(float.IsFinite).DefaultIfEmpty(float.NaN).Average():F3}"),
                $"{SampleMetrics.Cmd(cat(displacements).mean([0]), SampleMetrics.Displacements(truth).Mean()):F2}",
                $"{SampleMetrics.FrechetDistance(cat(features), realFeatures):F1}",
            ];
        }

        Func<Tensor, Tensor> Diffused(int steps) => part =>
        {
            var past = model.Space.Project(part.Past());
            return model.Space.Reconstruct(model.DecodeEach(model.SamplePrior(past, Samples, random, steps), past));
        };
        return MarkdownTable.Markdown(
            [$"{windows.shape[0]} windows", "APD", "APDE", "ADE", "FDE", "MMADE", "MMFDE", "CMD", "FID"],
            [
                Row("Zero velocity", part =>
                    part.Posture().view(part.shape[0], 1, 1, -1).expand(-1, 2, MotionWindows.FutureLength, -1)),
                Row("BeLFusion, one step", Diffused(1)), Row("BeLFusion", Diffused(NoiseSchedule.Steps)),
            ]);
    }

    /// <param name="others">The futures of all windows that start alike, this one's among them.</param>
    private static float[] Score(Tensor predictions, Tensor truth, Tensor others)
    {
        using var scope = NewDisposeScope();
        var errors = SampleMetrics.PoseError(predictions, truth);
        var multimodalErrors = cdist(others.flatten(2).transpose(0, 1), predictions.flatten(2).transpose(0, 1));
        var apd = SampleMetrics.Apd(predictions.unsqueeze(0)).Mean();
        var apde = others.shape[0] > 1 ? Math.Abs(apd - SampleMetrics.Apd(others.unsqueeze(0)).Mean()) : float.NaN;
        var (ade, fde) = (errors.mean([1]).min().Mean(), errors.select(1, -1).min().Mean());
        var (mmade, mmfde) = (multimodalErrors.mean([0]).min(1).values.Mean(), multimodalErrors[-1].min(1).values.Mean());
        return [apd, apde, ade, fde, mmade, mmfde];
    }
}
