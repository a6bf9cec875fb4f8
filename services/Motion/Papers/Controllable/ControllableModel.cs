using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Learning Disentangled Representations for Controllable Human Motion Prediction (Gu et al., 2022), with the plain CVAE that
/// it is measured beside.
/// </summary>
internal sealed class ControllableModel : PaperModel
{
    private const int PoseSize = PoseSpace.Size - KeyFeatures.RootCount, PriorBlocks = 6, PriorWidth = 128, PriorStride = 6;

    // The pose prior judges a decoder's postures, which are never exact.
    private const float PriorNoise = 0.08f;

    private readonly ControllableSizes sizes;
    private readonly NormalisingFlow posePrior = new(PoseSize, PriorBlocks, PriorWidth);
    private readonly DiversitySampler sampler;
    private readonly TwoPathCvae parts, ending;
    private readonly CvaePath plain;

    public ControllableModel(ControllableSizes sizes) : base(nameof(ControllableModel))
    {
        (this.sizes, sampler) = (sizes, new(sizes));
        (parts, ending) = (new(sizes, Control.LowerBody), new(sizes, Control.EndPose));
        plain = new(sizes, PoseSpace.Size, sizes.Decoder, borrowed: 0);
        RegisterComponents();
    }

    public TwoPathCvae Parts => parts;

    public TwoPathCvae Ending => ending;

    public CvaePath Plain => plain;

    public override object Sizes => sizes;

    public override IEnumerable<TrainingPhase> Phases(Lessons lessons)
    {
        var (steps, rate, half) = (sizes.Steps, sizes.LearningRate, (sizes.Steps + 1) / 2);
        yield return new("part control", Parts, steps, rate, random =>
            Parts.Loss(lessons.Draw(sizes.Batch, random, mixesParts: true), random));
        yield return new("end-pose control", Ending, half, rate, random =>
            Ending.Loss(lessons.Draw(sizes.Batch, random), random));
        yield return new("plain CVAE", Plain, half, rate, random =>
        {
            var (seen, wanted, _) = lessons.Draw(sizes.Batch, random);
            var observed = Plain.Observe(seen.Past());
            var belief = Plain.Encode(seen.Future(), observed);
            return Losses.Distance(Plain.Decode(belief.Draw(random), wanted.Past()) - wanted.Future()).mean() +
                belief.Divergences(Plain.Expect(observed)).mean() * sizes.TopDivergenceWeight;
        });
        yield return new("pose prior", posePrior, (half + 1) / 2, rate, random =>
        {
            var keys = lessons.Draw(sizes.Batch, random).Seen.Future();
            return Surprise(keys + Gaussian.Noise(keys.shape, random, keys.device) * PriorNoise).mean();
        });
        yield return new("rehearsal", Parts, (steps + 2) / 3, rate * 0.6, random =>
            Parts.Loss(lessons.Draw(sizes.Batch, random, mixesParts: true, isRehearsal: true), random));
        yield return new("rehearsal of quick moves", Parts, (steps + 3) / 4, rate * 0.6, random =>
            Parts.Loss(lessons.Draw(sizes.Batch, random, mixesParts: true, isRehearsal: true, favoursQuick: true), random));
        Freeze(Parts);
        Freeze(posePrior);
        yield return new("diversity sampler", sampler, (half + 7) / 8, rate, random =>
        {
            var past = lessons.Draw(sizes.Batch / 4, random).Seen.Past();
            var (top, divergence) = sampler.Draw(Parts.Top, past, random);
            var futures = PerformEach(cat([top, Parts.Expect(past).Bottom.Draw(random).unsqueeze(1).expand_as(top)], 2), past);
            return sampler.Loss(futures, divergence, Surprise(futures.flatten(0, 1)));
        });
    }

    public override Tensor Encode(Tensor windows) => cat([Parts.EncodeTop(windows), Parts.EncodeBottom(windows)], 1);

    public override Tensor Perform(Tensor codes, Tensor past) => Parts.Top.Decode(codes, past);

    public override Tensor Imagine(Tensor past, int samples, Generator random)
    {
        var (top, bottom) = Parts.Expect(past.repeat_interleave(samples, 0));
        return cat([top.Draw(random), bottom.Draw(random)], 1).view(past.shape[0], samples, -1);
    }

    /// <summary>The upper body of one code on the legs of another.</summary>
    public Tensor Combine(Tensor upper, Tensor lower) =>
        cat([upper.narrow(-1, 0, sizes.Code), lower.narrow(-1, sizes.Code, sizes.Code)], -1);

    /// <returns>[batch, count, code]: codes z_t that differ as much as they can.</returns>
    public Tensor Diversify(Tensor past, Generator random) => sampler.Draw(Parts.Top, past, random).Codes;

    /// <summary>
    /// The negative log-likelihood under the pose prior, in nats a dimension, of a few postures of each sequence.
    /// </summary>
    public Tensor Surprise(Tensor keys) => posePrior.Surprise(
        keys.slice(1, PriorStride - 1, keys.shape[1], PriorStride).narrow(2, KeyFeatures.RootCount, PoseSize).flatten(0, 1));

    /// <summary>Sets out from a window's past, moves as its future does, and ends in another posture.</summary>
    /// <param name="posture">[batch, features]</param>
    public Tensor EndIn(Tensor windows, Tensor posture)
    {
        var aimed = cat([windows.narrow(1, 0, Windows.Keys - 1), posture.unsqueeze(1)], 1);
        return Ending.Top.Decode(cat([Ending.EncodeTop(windows), Ending.EncodeBottom(aimed)], 1), windows.Past());
    }
}
