using Reenact.Body;
using Reenact.Figures;
using Reenact.Learning;
using TorchSharp;

namespace Reenact.Reconstruction.Tests;

public class ParserTests
{
    private static readonly Wardrobe Wardrobe = Wardrobe.Installed();

    [Fact]
    public void The_shipped_parser_labels_most_of_a_figure_in_clothes_that_it_never_saw()
    {
        TorchRuntime.Start();
        using var network = ParserNetwork.Read(typeof(Parser).Assembly.GetManifestResourceStream("parser.weights")!);
        using var scope = torch.NewDisposeScope();
        using var inference = torch.no_grad();

        var cells = Enumerable.Range(0, 10).Select(seed => new Random(seed)).SelectMany(random =>
        {
            var example = ParserExample.Of(Outfitter.Invent(Wardrobe, random, heldOut: true), random);
            var input = torch.tensor(
                ParserInput.Of(example.Colours, example.Matte, example.Landmarks),
                [1, ParserExample.Height, ParserExample.Width, ParserInput.Channels]);
            return network.call(input).argmax(-1).data<long>().ToArray().Zip(example.Labels.Cells);
        }).ToArray();

        Assert.InRange(
            cells.Where(cell => cell.Second != Label.Scene).Average(cell => (Label)cell.First == cell.Second ? 1 : 0), 0.78, 1);
    }

    [Fact]
    public void An_interrupted_run_keeps_its_figures_and_ends_with_the_same_weights()
    {
        using var folder = new TestFolder();
        using var stop = new CancellationTokenSource();
        FigureTraining Run(string name) => new(folder.PathOf(name), Figures: 2, Steps: 2, Seed: 3);
        var made = new List<int>();

        ParserTrainer.Train(Run("whole"), Wardrobe, new Listener(_ => { }), CancellationToken.None);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            ParserTrainer.Train(Run("resumed"), Wardrobe, new Listener(_ => stop.Cancel()), stop.Token));
        File.AppendAllText(Run("resumed").ExamplesPath, "half an example");
        ParserTrainer.Train(
            Run("resumed"), Wardrobe, new Listener(step => made.AddRange(float.IsNaN(step.Loss) ? [step.Step] : [])),
            CancellationToken.None);

        Assert.Equal([2], made);
        Assert.Equal(File.ReadAllBytes(folder.PathOf("whole")), File.ReadAllBytes(folder.PathOf("resumed")));
    }

    private sealed class Listener(Action<TrainingProgress> hear) : IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value) => hear(value);
    }
}
