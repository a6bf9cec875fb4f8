using Reenact.Contracts;
using Reenact.Learning;
using static TorchSharp.torch;

namespace Reenact.Lab.Tests;

public sealed class TrainingLoopTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();
    private readonly List<TrainingProgress> _reports = [];

    public TrainingLoopTests() => TorchRuntime.Start();

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void An_interrupted_run_resumes_and_ends_with_the_same_weights()
    {
        var undisturbed = Train("whole");
        Assert.True(_reports[^1].Loss < _reports[0].Loss / 10);

        Assert.Throws<OperationCanceledException>(() => Train("parts", stopAtStep: 100));
        _reports.Clear();
        var resumed = Train("parts");

        Assert.Equal([200, 300], _reports.Select(report => report.Step));
        Assert.Equal(undisturbed, resumed);
    }

    [Fact]
    public void A_checkpoint_from_another_recipe_is_not_resumed()
    {
        Assert.Throws<OperationCanceledException>(() => Train("run", stopAtStep: 200));
        _reports.Clear();

        Train("run", recipe: "other data");

        Assert.Equal(100, _reports[0].Step);
    }

    [Fact]
    public void A_cut_off_checkpoint_is_named()
    {
        Train("run");
        var path = Path.Combine(_folder.FullName, "run");
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..300]);

        Assert.Contains(path, Assert.Throws<BadInputException>(() => Train("run")).Message);
    }

    [Fact]
    public void Stored_weights_load_into_the_same_shape_only()
    {
        var stored = Train("run");
        using var scope = NewDisposeScope();
        using var same = new ResidualMlp(2, 16, 1, 1);
        using var wider = new ResidualMlp(2, 32, 1, 1);

        new BinaryReader(new MemoryStream(stored)).ReadWeights(same);

        var again = new MemoryStream();
        new BinaryWriter(again).WriteWeights(same);
        Assert.Equal(stored, again.ToArray());
        Assert.Throws<InvalidDataException>(() => new BinaryReader(new MemoryStream(stored)).ReadWeights(wider));
    }

    /// <summary>Teaches a network to add two numbers.</summary>
    private byte[] Train(string checkpoint, int stopAtStep = 0, string recipe = "sums")
    {
        using var scope = NewDisposeScope();
        using var network = new ResidualMlp(2, 16, 1, 1);
        using var stop = new CancellationTokenSource();
        network.Initialise(new Generator(1));
        var progress = new Listener(report =>
        {
            _reports.Add(report);
            if (report.Step == stopAtStep)
                stop.Cancel();
        });
        new TrainingLoop("sums", 300, 0, Path.Combine(_folder.FullName, checkpoint), recipe).Run(
            network,
            random =>
            {
                var pairs = randn([32, 2], generator: random);
                return (network.call(pairs) - pairs.sum(1, keepdim: true)).square().mean();
            },
            progress,
            stop.Token);
        var stored = new MemoryStream();
        new BinaryWriter(stored).WriteWeights(network);
        return stored.ToArray();
    }

    private sealed class Listener(Action<TrainingProgress> listen) : IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value) => listen(value);
    }
}
