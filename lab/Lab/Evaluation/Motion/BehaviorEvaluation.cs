using Reenact.Learning;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// Blattmann et al.'s tables 1 to 3: regression error (RE), transfer displacement error (TDE), and average and final self
/// distance (ASD, FSD). Probes learn from the train split, and are measured on the test split.
/// </summary>
internal sealed class BehaviorEvaluation(BehaviorModel model, MotionCorpus corpus, CancellationToken cancel)
{
    private const int Stride = 15, ProbeWindows = 6000, ProbeSteps = 500, Postures = 40;

    private static readonly long[] ReportedKeyframes = [0, 14, MotionWindows.FutureLength - 1];

    public string Run()
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        using var random = new Generator(0);
        var train = WindowPool.Of(corpus.Clips(DataSplit.Train, cancel), Stride / 3).Projected(model.Space)
            .Draw(ProbeWindows, random);
        var test = WindowPool.Of(corpus.Clips(DataSplit.Test, cancel), Stride).Projected(model.Space).All();
        var others = test[randperm(test.shape[0], generator: random).to(test.device)].Posture();
        var actions = corpus.Spans(DataSplit.Train).Select(span => span.Action)
            .Intersect(corpus.Spans(DataSplit.Test).Select(span => span.Action)).ToList();
        var (trainPool, trainLabels, _) = LabelledWindows.Of(corpus, DataSplit.Train, actions, model.Space, Stride / 3);
        var (testPool, testLabels, _) = LabelledWindows.Of(corpus, DataSplit.Test, actions, model.Space, Stride / 3);
        var (trainFutures, testFutures) = (trainPool.All().Future(), testPool.All().Future());

        float Accuracy(nn.Module<Tensor, Tensor> network, Tensor inputs, Tensor testInputs) =>
            ProbeTraining.Fit(network, ProbeSteps, (probe, generator) =>
            {
                var drawn = trainPool.Pick(ProbeTraining.BatchSize, generator).to(inputs.device);
                return nn.functional.cross_entropy(probe.call(inputs[drawn]), trainLabels[drawn]);
            }, cancel).call(testInputs).argmax(1).eq(testLabels).Mean();

        var onMotion = Accuracy(new SequenceClassifier(new(160, 6, IsLstm: true), actions.Count), trainFutures, testFutures);
        string[] Row(string name, BehaviorAutoencoder autoencoder)
        {
            using var row = NewDisposeScope();
            var (latents, truth) = (autoencoder.Encode(test.Future()).Mean, model.Space.Joints(test.Future()));
            var reenacted = autoencoder.Decode(latents, others);
            var (fromTrain, fromTest) = (autoencoder.Encode(trainFutures).Mean, autoencoder.Encode(testFutures).Mean);
            var (mean, std) = (fromTrain.mean([0]), fromTrain.std());
            var accuracy =
                Accuracy(nn.Linear(latents.shape[1], actions.Count), (fromTrain - mean) / std, (fromTest - mean) / std);
            var distance = (autoencoder.Encode(reenacted).Mean - latents).norm(1);
            return
            [
                name, Format(Regress(autoencoder.Encode(train.Future()).Mean, train, latents, truth)),
                Format(SampleMetrics.PoseError(model.Space.Joints(reenacted), truth).index_select(1, tensor(ReportedKeyframes))),
                $"{accuracy:F2} ({accuracy / onMotion:F2} of {onMotion:F2})",
                $"{distance.Mean():F2} ± {distance.std().item<float>():F2}",
                $"{distance.Mean() / SampleMetrics.Apd(latents.cpu().unsqueeze(0)).Mean():F2}",
            ];
        }

        var transfer = MarkdownTable.Markdown(
            [
                "Model", "RE at 0.07, 1 and 2 s", "TDE at the same times", $"Action accuracy, {actions.Count} actions", "d_beta",
                "As a share of unrelated latents' distance",
            ],
            [
                Row("Plain autoencoder", model.Plain),
                Row("Without the adversary", model.WithoutAdversary),
                Row("Ours", model.Ours),
            ]);
        return $"{transfer}\n\n{Sampling(train, test, random)}";
    }

    private static string Format(Tensor errors) =>
        string.Join(", ", errors.mean([0]).data<float>().ToArray().Select(error => $"{error:F2}"));

    /// <returns>[windows, reported keyframes]: how far off the postures are that can be read from the latents alone.</returns>
    private Tensor Regress(Tensor trainLatents, Tensor train, Tensor latents, Tensor truth)
    {
        var keyframes = train.Future().index_select(1, tensor(ReportedKeyframes, device: train.device));
        var postures = model.Space.Joints(keyframes).flatten(1).to(train.device);
        var std = trainLatents.std();
        var regressor = new ResidualMlp((int)latents.shape[1], 256, 1, (int)postures.shape[1]);
        var network = ProbeTraining.Fit(regressor, ProbeSteps, (probe, generator) =>
        {
            var drawn = randint(0, ProbeWindows, [ProbeTraining.BatchSize], generator: generator).to(train.device);
            return (probe.call(trainLatents[drawn] / std) - postures[drawn]).square().mean();
        }, cancel);
        truth = truth.index_select(1, tensor(ReportedKeyframes));
        return SampleMetrics.PoseError(network.call(latents / std).cpu().view(truth.shape), truth);
    }

    private string Sampling(Tensor train, Tensor test, Generator random)
    {
        var size = model.Encode(test.narrow(0, 0, 1)).shape[1];
        Tensor Draw(Tensor past, int samples, bool throughFlow) => model.DecodeEach(
            throughFlow
                ? model.SamplePrior(past, samples, random)
                : Gaussian.Noise([past.shape[0], samples, size], random, past.device),
            past);
        // Real motion goes through the autoencoder too. Otherwise its fine tremor alone would give it away.
        Tensor Reconstructed(Tensor windows) =>
            model.Decode(model.Ours.Encode(windows.Future()).Sample(random), windows.Past());
        var half = ProbeWindows / 2;
        var real = Reconstructed(train);
        var fromFlow = Draw(train.narrow(0, 0, half).Past(), 1, throughFlow: true);
        var fromGaussian = Draw(train.narrow(0, half, half).Past(), 1, throughFlow: false);
        var generated = cat([fromFlow, fromGaussian]).squeeze(1);
        var discriminator = ProbeTraining.Fit(new SequenceClassifier(new(128, 6), 2), ProbeSteps, (probe, generator) =>
        {
            var drawn = randint(0, ProbeWindows, [ProbeTraining.BatchSize / 2], generator: generator).to(train.device);
            var targets = arange(ProbeTraining.BatchSize, device: train.device).lt(ProbeTraining.BatchSize / 2).@long();
            return nn.functional.cross_entropy(probe.call(cat([real[drawn], generated[drawn]])), targets);
        }, cancel);
        string Fooled(Tensor futures) => $"{discriminator.call(futures).argmax(1).Mean():0%}";

        var starts = test[randint(0, test.shape[0], [Postures], generator: random).to(test.device)].Past();
        string[] Row(string name, bool throughFlow) =>
        [
            name, Fooled(Draw(test.Past(), 1, throughFlow).squeeze(1)), .. ((int[])[10, 50]).Select(count =>
            {
                var joints = model.Space.Joints(Draw(starts, count, throughFlow));
                var average = SampleMetrics.NearestDistances(joints).Mean() / MathF.Sqrt(MotionWindows.FutureLength);
                return $"{average:F2}, {SampleMetrics.NearestDistances(joints.select(2, -1)).Mean():F2}";
            }),
        ];
        return MarkdownTable.Markdown(
            ["Latents from", "Taken for real", "ASD, FSD of 10", "ASD, FSD of 50"],
            [["Real motion", Fooled(Reconstructed(test)), "", ""], Row("The Gaussian prior", false), Row("The flow", true)]);
    }
}
