using Reenact.Contracts;
using Reenact.Lab;
using Reenact.Learning;
using Reenact.Motion;
using Reenact.Reconstruction;
using Reenact.Rendering;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.EndToEnd.Tests;

/// <summary>Old weights must not only load: they must give the answers that they gave when they were stored.</summary>
public sealed class GoldenModelTests
{
    // Other CPUs round differently.
    private const float Tolerance = 1e-3f;

    private readonly Listener _progress = new();

    public GoldenModelTests() => TorchRuntime.Start();

    [Fact]
    public void A_motion_model_keeps_its_actions_and_its_answers()
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        using var model = ActionModel.Read(new(Golden.Open("motion.weights.gz")));

        var codes = model.Prior.Sample(Waves(1, WindowAutoencoder.LatentSize), action: 1, Waves(4, PoseFeatures.Count));
        var window = model.Autoencoder.Decode(codes);

        ActionEntry salute = new("salute", "custom", "A studio's own action", "hail greet")
        {
            Pack = "own.weights",
            Travels = true,
            Leaps = true,
            Slides = true,
            ClenchesFists = true,
            MovesHead = true,
            HasStart = true,
            Tempo = 1.25f,
            WindowsPerMove = 3,
        };
        Assert.Equal([salute, new("rest", "custom", "Stands still", "")], model.Actions);
        AssertEndsWith([-0.09377f, -1.88509f, 1.37496f], codes);
        AssertEndsWith([-0.09021f, -0.3467f, 0.19053f], window);
        AssertEndsWith([0.32322f, -0.11151f, -0.11515f], model.Autoencoder.Encode(model.Autoencoder.Project(window)));
    }

    [Theory]
    [InlineData("behavior", -1.03454f, 1.58536f, 0.24206f)]
    [InlineData("belfusion", 0.15912f, -1.6653f, 2.22387f)]
    [InlineData("controllable", -0.28619f, 1.13307f, 0.00635f)]
    public void A_papers_model_keeps_its_repertoire_and_its_answers(string name, params float[] expected)
    {
        var (kind, repertoire) = PaperWeights.TryReadRepertoire(new(Golden.Open($"{name}.weights.gz")))!.Value;
        using var model = PaperWeights.Read(new(Golden.Open($"{name}.weights.gz")), kind).cpu();
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        var window = Waves(1, Motion.MotionWindows.Length, PosePca.Size);

        Assert.All([Assert.Single(repertoire), Assert.Single(model.Repertoire)], take =>
        {
            Assert.Equal(("wave", 1, 0.5f), (take.Action, take.Keyframes, take.Heading));
            Assert.Equal(Enumerable.Range(0, 8).Select(eighths => eighths / 8f), take.Latents);
        });
        AssertEndsWith(expected, model.Space.Reconstruct(model.Decode(model.Encode(window), window.Past())));
    }

    [Fact]
    public void A_renderer_model_keeps_its_answers()
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        using var model = RendererModel.Read(Golden.Open("renderer.weights"));
        var buffers = Waves(1, 16, 32, 32).abs();

        var code = model.Encode(buffers).Mean;

        AssertEndsWith([0.74381f, -5.6353f, 4.2669f], code);
        AssertEndsWith([0.04067f, 0.00459f, 0.04439f, 0.98008f, 0.31299f], model.Predict(buffers, code).mean([0, 2, 3]));
    }

    [Fact]
    public void A_parser_model_of_version_1_opens_and_labels_the_sample()
    {
        Assert.Equal(1, new BinaryReader(Golden.Open("parser.weights")).ReadHeader("parser-model", int.MaxValue));
        var photo = LandmarkEvaluation.Read(Checkout.SamplePhoto);
        var person = new Perception.PoseEstimator().Find(photo.Picture)!;

        var (crop, _, _, labels) =
            ParsedPhoto.Of(new(photo), person, [], new HumanParser(Golden.Open("parser.weights")), default);

        Assert.Equal(Body.Label.Top,
            labels.At((crop[Perception.LandmarkIndex.LeftShoulder] + crop[Perception.LandmarkIndex.RightHip]) / 2));
        Assert.Equal(Body.Label.Trousers, labels.At(crop[Perception.LandmarkIndex.LeftKnee]));
    }

    [Fact]
    public void Stored_examples_are_kept_and_only_the_missing_one_is_made()
    {
        using var folder = new TestFolder();
        File.Copy(Golden.PathOf("sums.examples"), folder.PathOf("examples"));

        var examples = new ExampleFile(folder.PathOf("examples"), "sums").Fill(4, _ => [99], "sums", _progress, default);

        Assert.Equal([[0], [10, 11], [20, 21, 22], [99]], examples);
    }

    [Fact]
    public void A_checkpoint_resumes_at_its_step_and_ends_where_an_unbroken_run_did()
    {
        using var folder = new TestFolder();
        File.Copy(Golden.PathOf("sums.checkpoint"), folder.PathOf("checkpoint"));
        using var scope = NewDisposeScope();
        using var network = new ResidualMlp(2, 4, 1, 1);
        var (pairs, losses) = (Waves(8, 2), new List<float>());

        new TrainingLoop("sums", Steps: 150, Seed: 5, folder.PathOf("checkpoint"), "sums").Run(
            network,
            _ =>
            {
                var loss = (network.call(pairs) - pairs.sum(1, keepdim: true)).square().mean();
                losses.Add(loss.item<float>());
                return loss;
            },
            _progress,
            default);

        Assert.Equal(50, losses.Count);
        Assert.Equal(1.4745995f, losses[0], 1e-5f);
        // Tight enough to notice an optimiser that starts afresh.
        AssertEndsWith([0.0483898f, 0.0506805f, 0.0605436f], network.call(pairs), 1e-5f);
    }

    /// <summary>An input that needs no random numbers, which may change with libtorch.</summary>
    private static Tensor Waves(params long[] shape) =>
        arange(shape.Aggregate((count, side) => count * side), dtype: ScalarType.Float32).sin().view(shape);

    private static void AssertEndsWith(float[] expected, Tensor values, float tolerance = Tolerance) => Assert.Equal(
        expected, values.flatten().data<float>().ToArray()[^expected.Length..],
        (first, second) => MathF.Abs(first - second) <= tolerance);

    private sealed class Listener : IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value)
        {
        }
    }
}
