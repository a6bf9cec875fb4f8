using Reenact.Learning;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Behavior-Driven Synthesis of Human Dynamics (Blattmann et al., 2021), with the two baselines that it is measured beside.
/// </summary>
internal sealed class BehaviorModel : PaperModel
{
    private const float ReaderGain = 3, ReaderWeight = 0.4f;

    private readonly BehaviorSizes sizes;
    private readonly BehaviorAutoencoder ours, unopposed, plain;

    // Between the codes that the encoder gives and standard normal noise.
    private readonly NormalisingFlow flow;

    public BehaviorModel(BehaviorSizes sizes) : base(nameof(BehaviorModel))
    {
        this.sizes = sizes;
        (ours, flow) = (new(sizes, Bottleneck.BudgetAndAdversary), new(sizes.Code, sizes.FlowBlocks, sizes.FlowWidth));
        (unopposed, plain) = (new(sizes, Bottleneck.Budget), new(sizes, Bottleneck.None));
        RegisterComponents();
    }

    public BehaviorAutoencoder Ours => ours;

    public BehaviorAutoencoder WithoutAdversary => unopposed;

    public BehaviorAutoencoder Plain => plain;

    public override object Sizes => sizes;

    public override IEnumerable<TrainingPhase> Phases(Lessons lessons)
    {
        TrainingPhase Learn(string name, BehaviorAutoencoder part) =>
            new(name, part, sizes.Steps, sizes.LearningRate, random => part.Loss(lessons.Draw(sizes.Batch, random), random));

        yield return Learn("behaviour", Ours);
        if (sizes.TransferWeight > 0)
            yield return Transfer(lessons);
        yield return Learn("baseline without the adversary", WithoutAdversary);
        yield return Learn("plain autoencoder", Plain);
        Freeze(Ours);
        yield return new("flow", flow, (sizes.Steps + 4) / 5, sizes.LearningRate, random =>
            flow.Surprise(Ours.Encode(lessons.Corpus.Draw(sizes.Batch * 2, random).Future()).Draw(random)).mean());
    }

    public override Tensor Encode(Tensor windows) => Ours.Encode(windows.Future()).Mean;

    public override Tensor Perform(Tensor codes, Tensor past) => Ours.Perform(codes, past.Posture());

    /// <summary>Its prior knows nothing of the past: any behaviour may follow any posture.</summary>
    public override Tensor Imagine(Tensor past, int samples, Generator random) =>
        flow.FromNoise(Gaussian.Noise([past.shape[0] * samples, sizes.Code], random, past.device)).view(-1, samples, sizes.Code);

    /// <summary>Along a straight line through the flow's noise, which stays among likely codes.</summary>
    public override Tensor Interpolate(Tensor from, Tensor to, float amount) =>
        flow.FromNoise(base.Interpolate(flow.ToNoise(from).Noise, flow.ToNoise(to).Noise, amount));

    /// <summary>
    /// Not in the paper. At this size the adversary alone leaves a code that changes when it is re-enacted and says little of the
    /// action. So a re-enactment must keep its source's code, and a linear reader must find the labelled action in it.
    /// </summary>
    private TrainingPhase Transfer(Lessons lessons)
    {
        var reader = nn.Linear(sizes.Code, lessons.Labelled?.Actions.Count ?? 1, device: ours.parameters().First().device);
        reader.Initialise(0);
        return new("transfer", new Together(ours, reader), (sizes.Steps + 3) / 4, sizes.LearningRate / 2, random =>
        {
            var loss = ours.Loss(lessons.Draw(sizes.Batch, random, isRehearsal: true), random, sizes.TransferWeight);
            if (lessons.Labelled is not var (pool, labels, _))
                return loss;
            var drawn = pool.Pick(sizes.Batch, random);
            var scores = reader.call(ours.Encode(pool.At(drawn).Future()).Mean * ReaderGain);
            return loss + nn.functional.cross_entropy(scores, labels[drawn.to(labels.device)]) * ReaderWeight;
        });
    }

    /// <summary>Gives the optimiser two modules as one.</summary>
    private sealed class Together : nn.Module
    {
        public Together(nn.Module coder, nn.Module reader) : base(nameof(Together))
        {
            register_module(nameof(coder), coder);
            register_module(nameof(reader), reader);
        }
    }
}
