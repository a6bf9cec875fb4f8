using Reenact.Body;
using Reenact.Graphics;
using Reenact.Learning;
using Reenact.Rendering;
using TorchSharp;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// Trains the renderer with the losses of Blattmann et al. (2021), appendix B: pixels, perceptual features, a KL budget
/// kept by dual ascent, and an adversary that tries to read the photo's pose from the appearance latent.
/// </summary>
internal sealed class RendererTrainer : nn.Module
{
    private const int BatchSize = 8, CropWidth = 64, CropHeight = 96, AppearanceWidth = 56, AppearanceHeight = 80;

    // In nats: room for where the light stood and how hard it was, and too little to tell people apart by.
    private const double KlBudget = 10, DualRate = 2e-5;
    private const double PerceptualWeight = 0.3, EdgeWeight = 2;
    private const float AdversaryWeight = 0.05f;

    // The pose network's features are expensive, so they are compared on only a few examples of each batch.
    private const int PerceptualExamples = 2;

    [ComponentName(Name = "model")] private readonly RendererModel _model = new();
    [ComponentName(Name = "adversary")]
    private readonly ResidualMlp _adversary = new(RendererModel.CodeSize, 64, 2, 2 * Joint.Count);
    [ComponentName(Name = "klPrice")] private readonly Parameter _klMultiplier = nn.Parameter(zeros(1), requires_grad: false);

    private RendererTrainer() : base(nameof(RendererTrainer)) => RegisterComponents();

    public static void Train(
        SyntheticTrainingRun run, IReadOnlyList<RendererExample> people, IProgress<TrainingProgress> progress,
        CancellationToken cancel)
    {
        var device = TorchRuntime.Start();
        using var trainer = new RendererTrainer();
        trainer.Initialise(run.Seed);
        trainer.to(device);
        var features = new PerceptualFeatures();
        Tensor Loss(Generator random)
        {
            var sampling = new Random((int)randint(int.MaxValue, [1], generator: random).item<long>());
            var examples = Enumerable.Range(0, BatchSize)
                .Select(_ => Draw(people[sampling.Next(people.Count)], sampling)).ToArray();
            var batch = Enumerable.Range(0, examples[0].Length)
                .Select(part => stack(examples.Select(example => example[part])).to(device));
            return trainer.Loss([.. batch], features, randn([BatchSize, RendererModel.CodeSize], generator: random).to(device));
        }

        run.Train(
            "renderer",
            loop => (loop with { Recipe = $"renderer 2 {people.Count}" }).Run(trainer, Loss, progress, cancel),
            trainer._model.Write);
    }

    /// <summary>
    /// What the mesh renderer does with a <see cref="Graphics.ColourCorrection"/>, on
    /// [batch, channels, height, width] from 0 to 1.
    /// </summary>
    /// <returns>The colour before the edge is changed, and the alpha after.</returns>
    public static (Tensor Colour, Tensor Alpha) Apply(Tensor corrections, Tensor raster)
    {
        var parts = nn.functional
            .interpolate(corrections, raster.shape[2..], mode: InterpolationMode.Bilinear, align_corners: false)
            .split([3, 1, 1], 1);
        var alpha = raster.narrow(1, 3, 1);
        var colour = minimum((raster.narrow(1, 0, 3) * parts[1] + parts[0] * alpha).relu(), alpha);
        return (colour, alpha * (1 + parts[2] * (1 - alpha)));
    }

    /// <summary>
    /// A random crop of a random view, mirrored by chance. Sideways features are measured towards the
    /// light, so they keep their sign.
    /// </summary>
    /// <returns>The appearance, the pose, the G-buffer, and the raster with the truth.</returns>
    private static Tensor[] Draw(RendererExample person, Random random)
    {
        const int Scale = RendererExample.PixelsPerCell;
        var ((buffer, pictures), appearance) = (person.Views[random.Next(person.Views.Length)], person.Appearance);
        int Start(int side, int crop) =>
            (side - crop) / 2 + random.Next(-1 - Math.Abs(side - crop) / 2, 2 + Math.Abs(side - crop) / 2);
        var (left, top, mirrored) = (Start(buffer.Width, CropWidth), Start(buffer.Height, CropHeight), random.Next(2) == 1);
        Tensor Flipped(Tensor pixels) => (mirrored ? pixels.flip(1) : pixels).to(ScalarType.Float32);
        Tensor AsFeatures(Tensor bytes) => Flipped(bytes).sub_(128).div_(RendererExample.FeatureScale);
        return
        [
            AsFeatures(appearance.Cut(
                (appearance.Width - AppearanceWidth) / 2, (appearance.Height - AppearanceHeight) / 2,
                AppearanceWidth, AppearanceHeight, 128)),
            tensor(person.Pose),
            AsFeatures(buffer.Cut(left, top, CropWidth, CropHeight, 128)),
            Flipped(pictures.Cut(Scale * left, Scale * top, Scale * CropWidth, Scale * CropHeight, 0)).div_(255),
        ];
    }

    /// <summary>Keeps a term's gradient, and leaves its value out of the loss that the user sees.</summary>
    private static Tensor Unreported(Tensor term) => term - term.detach();

    private Tensor Loss(Tensor[] batch, PerceptualFeatures features, Tensor noise)
    {
        var (mean, logVariance) = _model.Encode(UNet.ChannelsFirst(batch[0]));
        // The reparameterisation trick, and the KL divergence from a standard normal prior.
        var latent = mean + noise * (logVariance / 2).exp();
        var kl = (mean.square() + logVariance.exp() - logVariance - 1).sum(1).mean() / 2;
        using (no_grad())
            _klMultiplier.add_(DualRate * (kl - KlBudget)).clamp_min_(0);
        // The adversary descends this loss, and through gradient reversal the encoder climbs it.
        var reversed = GradientReversal.Apply(latent, AdversaryWeight);
        var poseLoss = nn.functional.mse_loss(_adversary.call(reversed), batch[1] * 5);

        var pictures = UNet.ChannelsFirst(batch[3]).contiguous().chunk(2, 1);
        var (raster, truth, trueAlpha) = (pictures[0], pictures[1].narrow(1, 0, 3), pictures[1].narrow(1, 3, 1));
        var (colour, alpha) = Apply(_model.Predict(UNet.ChannelsFirst(batch[2]), latent).contiguous(), raster);
        var inside = (raster.narrow(1, 3, 1) * trueAlpha).gt(0.99).to(ScalarType.Float32);
        var (error, before) = ((colour - truth) * inside, (raster.narrow(1, 0, 3) - truth) * inside);
        // As a share of the raster's own error, so that every picture counts alike. A pixel counts less the further the raster
        // was from it: that is a print or a hem in another place, which says nothing about light.
        const double MinError = 4e-4, OutlierScale = 0.08;
        var weight = inside / (1 + before.square().mean([1], keepdim: true) / OutlierScale);
        Tensor Weighed(Tensor values) => (values * weight).mean([1, 2, 3]);
        var pixels = (Weighed(error.square()) / (Weighed(before.square() + MinError) + 1e-7)).mean();

        Tensor Few(Tensor values) =>
            nn.functional.avg_pool2d(values.narrow(0, 0, PerceptualExamples), RendererExample.PixelsPerCell);
        return pixels + PerceptualWeight * features.Distance(Few(truth + error), Few(truth))
            + EdgeWeight * nn.functional.mse_loss(alpha, trueAlpha) + Unreported(_klMultiplier.squeeze() * kl + poseLoss);
    }
}
