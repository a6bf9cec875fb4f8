using Reenact.Learning;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Blattmann et al.'s tables 1 to 3. Probes learn from the train split, and are measured on the test split.</summary>
internal sealed class BehaviorEvaluation(BehaviorModel model, MotionCorpus corpus, CancellationToken cancel)
{
    private const int Stride = 15, ProbeWindows = 6000, ProbeSteps = 500, Postures = 40;

    private static readonly long[] Moments = [0, 14, MotionWindows.FutureKeys - 1];

    public string Run()
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        using var random = new Generator(0);
        var train = WindowPool.Of(corpus.Clips(DataSplit.Train, cancel), Stride / 3).In(model.Space).Draw(ProbeWindows, random);
        var test = WindowPool.Of(corpus.Clips(DataSplit.Test, cancel), Stride).In(model.Space).All();
        var others = test[randperm(test.shape[0], generator: random).to(test.device)].Posture();
        var actions = corpus.Segments(DataSplit.Train).Select(segment => segment.Action)
            .Intersect(corpus.Segments(DataSplit.Test).Select(segment => segment.Action)).ToList();
        var (trainPool, trainLabels, _) = LabelledWindows.Of(corpus, DataSplit.Train, actions, model.Space, Stride / 3);
        var (testPool, testLabels, _) = LabelledWindows.Of(corpus, DataSplit.Test, actions, model.Space, Stride / 3);
        var (known, unknown) = (trainPool.All().Future(), testPool.All().Future());

        float Accuracy(nn.Module<Tensor, Tensor> network, Tensor inputs, Tensor testInputs) =>
            ProbeTraining.Fit(network, ProbeSteps, (probe, batch) =>
        {
            var drawn = trainPool.Pick(ProbeTraining.Batch, batch).to(inputs.device);
            return nn.functional.cross_entropy(probe.call(inputs[drawn]), trainLabels[drawn]);
        }, cancel).call(testInputs).argmax(1).eq(testLabels).Mean();

        var onMotion = Accuracy(new SequenceClassifier(new(160, 6, IsLstm: true), actions.Count), known, unknown);
        string[] Row(string name, BehaviorAutoencoder coder)
        {
            using var row = NewDisposeScope();
            var (codes, truth) = (coder.Encode(test.Future()).Mean, model.Space.Joints(test.Future()));
            var reenacted = coder.Perform(codes, others);
            var (learned, unseen) = (coder.Encode(known).Mean, coder.Encode(unknown).Mean);
            var (middle, spread) = (learned.mean([0]), learned.std());
            var accuracy =
                Accuracy(nn.Linear(codes.shape[1], actions.Count), (learned - middle) / spread, (unseen - middle) / spread);
            var distance = (coder.Encode(reenacted).Mean - codes).norm(1);
            return
            [
                name, AtMoments(Regress(coder.Encode(train.Future()).Mean, train, codes, truth)),
                AtMoments(SampleMetrics.Error(model.Space.Joints(reenacted), truth).index_select(1, tensor(Moments))),
                $"{accuracy:F2} ({accuracy / onMotion:F2} of {onMotion:F2})",
                    $"{distance.Mean():F2} ± {distance.std().item<float>():F2}",
                $"{distance.Mean() / SampleMetrics.MeanApart(codes.cpu().unsqueeze(0)).Mean():F2}",
            ];
        }

        var transfer = MarkdownTable.Markdown(
            ["Model", "RE at 0.07, 1 and 2 s", "TDE at the same times", $"Action accuracy, {actions.Count} actions", "d_beta",
                "As a share of unrelated codes' distance"],
            [Row("Plain autoencoder", model.Plain), Row("Without the adversary", model.WithoutAdversary),
                Row("Ours", model.Ours)]);
        return $"{transfer}\n\n{Sampling(train, test, random)}";
    }

    private static string AtMoments(Tensor errors) =>
        string.Join(", ", errors.mean([0]).data<float>().ToArray().Select(error => $"{error:F2}"));

    /// <returns>[windows, moments]: how far off the postures are that can be read from the codes alone.</returns>
    private Tensor Regress(Tensor trainCodes, Tensor train, Tensor codes, Tensor truth)
    {
        var keys = train.Future().index_select(1, tensor(Moments, device: train.device));
        var postures = model.Space.Joints(keys).flatten(1).to(train.device);
        var spread = trainCodes.std();
        var network = ProbeTraining.Fit(new ResidualMlp((int)codes.shape[1], 256, 1, (int)postures.shape[1]), ProbeSteps, (probe, batch) =>
        {
            var drawn = randint(0, ProbeWindows, [ProbeTraining.Batch], generator: batch).to(train.device);
            return (probe.call(trainCodes[drawn] / spread) - postures[drawn]).square().mean();
        }, cancel);
        truth = truth.index_select(1, tensor(Moments));
        return SampleMetrics.Error(network.call(codes / spread).cpu().view(truth.shape), truth);
    }

    private string Sampling(Tensor train, Tensor test, Generator random)
    {
        var size = model.Encode(test.narrow(0, 0, 1)).shape[1];
        Tensor Draw(Tensor past, int samples, bool throughFlow) => model.PerformEach(
            throughFlow ? model.Imagine(past, samples, random)
                : Gaussian.Noise([past.shape[0], samples, size], random, past.device), past);
        // Real motion goes through the autoencoder too. Otherwise its fine tremor alone would give it away.
        Tensor Redone(Tensor windows) => model.Perform(model.Ours.Encode(windows.Future()).Draw(random), windows.Past());
        var half = ProbeWindows / 2;
        var real = Redone(train);
        var made =
            cat([Draw(train.narrow(0, 0, half).Past(), 1, true), Draw(train.narrow(0, half, half).Past(), 1, false)]).squeeze(1);
        var judge = ProbeTraining.Fit(new SequenceClassifier(new(128, 6), 2), ProbeSteps, (probe, batch) =>
        {
            var drawn = randint(0, ProbeWindows, [ProbeTraining.Batch / 2], generator: batch).to(train.device);
            var answers = arange(ProbeTraining.Batch, device: train.device).lt(ProbeTraining.Batch / 2).@long();
            return nn.functional.cross_entropy(probe.call(cat([real[drawn], made[drawn]])), answers);
        }, cancel);
        string Fooled(Tensor futures) => $"{judge.call(futures).argmax(1).Mean():0%}";

        var starts = test[randint(0, test.shape[0], [Postures], generator: random).to(test.device)].Past();
        string[] Row(string name, bool throughFlow) =>
        [
            name, Fooled(Draw(test.Past(), 1, throughFlow).squeeze(1)), .. ((int[])[10, 50]).Select(count =>
            {
                var joints = model.Space.Joints(Draw(starts, count, throughFlow));
                var average = SampleMetrics.NearestApart(joints).Mean() / MathF.Sqrt(MotionWindows.FutureKeys);
                return $"{average:F2}, {SampleMetrics.NearestApart(joints.select(2, -1)).Mean():F2}";
            }),
        ];
        return MarkdownTable.Markdown(
            ["Codes from", "Taken for real", "ASD, FSD of 10", "ASD, FSD of 50"],
            [["Real motion", Fooled(Redone(test)), "", ""], Row("The Gaussian prior", false), Row("The flow", true)]);
    }
}
