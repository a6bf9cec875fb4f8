using Reenact.Body;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// Gu et al.'s tables I to IV, over ten predictions of each window: average and minimum pairwise distance (APD, MPD), and
/// negative log-likelihood (NLL).
/// </summary>
internal static class ControlEvaluation
{
    private const int Samples = DiversitySampler.Count, Stride = 2 * MotionWindows.FutureLength;

    private static readonly long[] LowerJoints =
        [.. Leg.Both.SelectMany(leg => new[] { leg.Hip, leg.Knee, leg.Ankle, leg.Toes })];

    public static string Run(ControllableModel model, MotionCorpus corpus, CancellationToken cancel)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        using var random = new Generator(0);
        var windows = WindowPool.Of(corpus.Clips(DataSplit.Test, cancel), Stride).Projected(model.Space).All();
        var (count, past) = (windows.shape[0], windows.Past());
        var pasts = past.repeat_interleave(Samples, 0);
        Tensor Fixed(Gaussian prior) =>
            prior.Sample(random).view(count, Samples, -1).narrow(1, 0, 1).expand(-1, Samples, -1).flatten(0, 1);
        var lower = tensor(LowerJoints) - 1;
        var upper = tensor(Enumerable.Range(1, Joint.Count - 1).Select(joint => (long)joint).Except(LowerJoints).ToArray()) - 1;

        string[] Row(string name, CvaePath path, params Tensor[] latents)
        {
            using var row = NewDisposeScope();
            var futures = path.Decode(cat(latents, 1), pasts);
            var joints = model.Space.Joints(futures).unflatten(0, count, Samples);
            return
            [
                name, $"{SampleMetrics.Apd(joints.index_select(3, upper)).Mean():F2}",
                $"{SampleMetrics.Apd(joints.index_select(3, lower)).Mean():F2}",
                $"{SampleMetrics.NearestDistances(joints).min(1).values.Mean():F2}",
                $"{SampleMetrics.Apd(joints.select(2, -1)).Mean():F3}", $"{model.NegativeLogLikelihood(futures).Mean():F2}",
            ];
        }

        var (parts, ending) = (model.Parts.Priors(pasts), model.Ending.Priors(pasts));
        return MarkdownTable.Markdown(
            [$"{count} windows", "Upper APD", "Lower APD", "MPD", "End pose's APD", "Pose NLL"],
            [
                ["Real motion", "", "", "", "", $"{model.NegativeLogLikelihood(windows.Future()).Mean():F2}"],
                Row("Plain CVAE", model.Plain, model.Plain.Prior(model.Plain.EncodePast(pasts)).Sample(random)),
                Row("Strict: lower body fixed", model.Parts.Top, parts.Top.Sample(random), Fixed(parts.Bottom)),
                Row(
                    "The same, with the sampler", model.Parts.Top,
                    model.SampleDiverse(past, random).flatten(0, 1), Fixed(parts.Bottom)),
                Row("Adaptive: upper body fixed", model.Parts.Top, Fixed(parts.Top), parts.Bottom.Sample(random)),
                Row("End pose fixed", model.Ending.Top, ending.Top.Sample(random), Fixed(ending.Bottom)),
            ]);
    }
}
