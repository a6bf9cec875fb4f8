using CsCheck;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Lab;
using Reenact.Learning;
using static TorchSharp.torch;

namespace Reenact.Motion.Tests;

public class PaperTests
{
    private static readonly MotionGenerator Generator = new();

    public PaperTests() => TorchRuntime.Start();

    [Fact]
    public void Keyframe_features_give_back_the_pose_and_its_joints() => Gen.Float[-1, 1].Array[3 * Joint.Count].Seeded().Sample(
        angles =>
        {
            using var scope = NewDisposeScope();
            var pose = new Pose(Vector3.UnitY, [.. angles.Chunk(3).Select(turn => Rotations.FromAxisAngle(new(turn)))]);
            var features = KeyframeFeatures.Encode([pose]);
            var (read, heading, _) = KeyframeFeatures.Decode(features.data<float>().ToArray());
            var wanted = StandardBody.Skeleton.ForwardKinematics(pose);
            var fast = KeyframeFeatures.Joints(features).data<float>().ToArray().Chunk(3).ToArray();
            return StandardBody.Skeleton.ForwardKinematics(read.Turned(heading)).Index().Skip(1).All(joint =>
                Vector3.Distance(joint.Item.Position, wanted[joint.Index].Position) < 1e-4f
                && Vector3.Distance(new Vector3(fast[joint.Index - 1]) + pose.Root, wanted[joint.Index].Position) < 1e-4f);
        }, threads: 1);

    [Fact]
    public void The_normalising_flow_inverts_exactly_and_gives_its_log_determinant()
    {
        using var scope = NewDisposeScope();
        using var flow = new NormalisingFlow(4, 3, 16);
        flow.Initialise(1);
        var point = tensor(new[] { 0.3f, -1, 0.8f, 0.1f }).view(1, 4);

        var (noise, logDeterminant) = flow.ToNoise(point);

        Assert.InRange((flow.FromNoise(noise) - point).abs().max().item<float>(), 0, 1e-5f);
        var jacobian = (flow.ToNoise(point + eye(4) * 0.01f).Noise - flow.ToNoise(point - eye(4) * 0.01f).Noise) / 0.02f;
        Assert.Equal(linalg.det(jacobian).abs().log().item<float>(), logDeterminant.item<float>(), 0.01f);
    }

    [Fact]
    public void The_metrics_give_what_can_be_worked_out_by_hand()
    {
        using var scope = NewDisposeScope();
        var samples = tensor(new[] { 0f, 1, 4 }).view(1, 3, 1);
        var cloud = randn([400, 3], generator: new(1));

        Assert.Equal(8f / 3, SampleMetrics.Apd(samples).Mean(), 1e-4f);
        Assert.Equal(5f / 3, SampleMetrics.NearestDistances(samples).Mean(), 1e-4f);
        Assert.Equal(12, SampleMetrics.FrechetDistance(cloud, cloud + 2), 1e-3f);
        Assert.Equal(2 * 1 + 1 * 3, SampleMetrics.Cmd(tensor(new[] { 2f, 4 }), 1), 1e-5f);
        Assert.Equal(2, new Gaussian(full([1, 1], 2f), zeros(1, 1)).KlDivergence().Mean(), 1e-5f);
    }

    [Fact]
    public void The_KL_multiplier_rises_while_the_KL_divergence_is_over_its_budget_and_falls_while_it_is_under()
    {
        float After(float budget)
        {
            using var scope = NewDisposeScope();
            using var autoencoder = new BehaviorAutoencoder(BehaviorSizes.Cpu with { BudgetNats = budget }, Bottleneck.KlBudget);
            var windows = zeros(2, MotionWindows.Length, PosePca.Size);
            var before = autoencoder.get_buffer("multiplier")!.item<float>();
            autoencoder.Loss(new(windows, windows, 2), new(0));
            return autoencoder.get_buffer("multiplier")!.item<float>() / before;
        }

        Assert.True(After(1) > 1 && After(10_000) < 1);
    }

    [Fact]
    public void With_the_lower_latent_fixed_the_legs_stay_and_the_sampler_spreads_the_upper_body()
    {
        var model = (ControllableModel)Generator.Paper(MotionModelKind.Controllable);
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        using var random = new Generator(0);
        var past = new KeyframeTrack(model.Space, [StartingPoses.Standing], CPU).Past();
        var latents = model.SamplePrior(past, DiversitySampler.Count, random);
        var legs = latents.narrow(1, 0, 1).expand_as(latents);
        float Apd(Tensor tops, int first, int count) =>
            SampleMetrics.Apd(model.DecodeEach(model.Combine(tops, legs), past).narrow(3, first, count)).Mean();

        var upper = Apd(latents, PosePca.Lower, PosePca.Upper);

        Assert.InRange(Apd(latents, 0, PosePca.Lower), 0, upper / 5);
        Assert.InRange(Apd(model.SampleDiverse(past, random), PosePca.Lower, PosePca.Upper), 1.5f * upper, 1000);
    }

    [Theory]
    [InlineData("behavior")]
    [InlineData("belfusion")]
    [InlineData("controllable")]
    public void Every_phase_of_the_paper_preset_has_a_finite_loss_and_reaches_its_weights(string name)
    {
        using var scope = NewDisposeScope();
        using var random = new Generator(0);
        // A batch of the paper's size takes half a minute on a CPU.
        using PaperModel small = name switch
        {
            "behavior" => new BehaviorModel(BehaviorSizes.Paper with { Batch = 4, FlowBlocks = 2 }),
            "belfusion" => new BeLFusionModel(BeLFusionSizes.Paper with { Batch = 4 }),
            _ => new ControllableModel(ControllableSizes.Paper with { Batch = 12 }),
        };
        var pool = new WindowPool([(randn([60, PosePca.Size], generator: random), 1)]);

        Assert.All(TrainingPhase.Of(small, new(pool, pool)), phase =>
        {
            var loss = phase.Loss(random);
            loss.backward();
            Assert.True(float.IsFinite(loss.item<float>()), phase.Name);
            Assert.Contains(phase.Part.parameters(), weights => weights.grad?.abs().sum().item<float>() > 0);
        });
    }
}
