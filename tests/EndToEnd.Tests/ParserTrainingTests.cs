using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Lab;
using Reenact.Learning;
using Reenact.Reconstruction;
using Reenact.SyntheticHumans;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.EndToEnd.Tests;

public class ParserTrainingTests
{
    private static readonly Wardrobe Wardrobe = Wardrobe.Installed();

    [Fact]
    public void The_shipped_parser_labels_most_of_a_synthetic_human_in_clothes_that_it_never_saw()
    {
        var (parser, maker) = (new HumanParser(), new ParserExamples(null, [], Wardrobe));

        var cells = Enumerable.Range(0, 10).Select(seed => new Random(seed)).SelectMany(random =>
        {
            var human = Outfitter.Generate(Wardrobe, random, heldOut: true);
            var photo = ParserExamples.Photograph(human, PhotoPoses.Any(human.Rig.Skeleton, random), random);
            var (width, height) = (photo.Picture.Width, photo.Picture.Height);
            var crop = new PersonCrop(new("synthetic", photo.Picture, width, height), maker.Find(photo));
            var probabilities = parser.Parse(crop);
            var labels = LabelMap.Upsample(crop, probabilities).Labels;
            return photo.Labels.Cells.Select((truth, cell) =>
                (Truth: truth, Ours: labels.At(crop.FromPhoto(new(cell % width + 0.5f, cell / width + 0.5f)))));
        }).ToArray();

        Assert.InRange(cells.Where(cell => cell.Truth != Label.Scene).Average(cell => cell.Ours == cell.Truth ? 1 : 0), 0.78, 1);
    }

    [Fact]
    public void An_interrupted_run_keeps_its_examples_and_ends_with_the_same_weights()
    {
        using var folder = new TestFolder();
        using var stop = new CancellationTokenSource();
        var (set, made) = (new ParsingSet(WriteSet(folder)), new List<string>());
        void Train(string name, Action<TrainingProgress> hear, CancellationToken cancel) =>
            ParserTraining.Run(
                new(folder.PathOf(name), Humans: 1, Steps: 2, Seed: 3), set, Wardrobe, new Listener(hear), cancel);

        Train("whole", _ => { }, default);
        Assert.ThrowsAny<OperationCanceledException>(() => Train("resumed", _ => stop.Cancel(), stop.Token));
        File.AppendAllText(folder.PathOf("resumed.photos"), "half an example");
        Train("resumed", step => made.AddRange(float.IsNaN(step.Loss) ? [$"{step.Phase[0]}{step.Step}"] : []), default);

        Assert.Equal(["L2", "L3", "L4", "L5", "G1", "G2"], made);
        Assert.Equal(File.ReadAllBytes(folder.PathOf("whole")), File.ReadAllBytes(folder.PathOf("resumed")));
    }

    [Fact]
    public void A_run_of_version_1_that_was_interrupted_is_finished_and_not_overwritten()
    {
        const int ExampleBytes = 2 * ParserNetworkV1.Width * ParserNetworkV1.Height * (ParserInputV1.Channels + 1);
        using var folder = new TestFolder();
        var earlier = new SyntheticTrainingRun(folder.PathOf("weights"), Humans: 1, Steps: 3, Seed: 5);
        var steps = new List<int>();
        earlier.Examples("parser", _ => new byte[ExampleBytes], new Listener(_ => { }), default);
        TorchRuntime.Start();
        using var network = new ParserNetworkV1();
        Assert.ThrowsAny<OperationCanceledException>(() => earlier.Train(
            "parser",
            loop => loop.Run(
                network, _ => network.call(TorchSharp.torch.ones(2, 32, 32, ParserInputV1.Channels)).mean(),
                new Listener(_ => { }), new(canceled: true)),
            network.Write));

        ParserTraining.Run(earlier with { Steps = 9 }, null, Wardrobe, new Listener(step => steps.Add(step.Step)), default);

        Assert.Equal([3], steps);
        using var reader = new BinaryReader(File.OpenRead(earlier.OutputPath));
        Assert.Equal(1, reader.ReadHeader(ParserNetwork.FormatName, ParserNetwork.FormatVersion));
    }

    [Theory]
    [InlineData("index,class\n0,null\n7,jeans\n", "photo,split\n0012,train\n")]
    [InlineData("\uFEFFClass;Index\r\nbackground;0\r\nTrousers;7\r\n\r\n", "split,photo\r\n\"Train\",12\r\n")]
    public void A_set_opens_however_a_spreadsheet_saved_it(string classes, string index)
    {
        using var folder = new TestFolder();
        var set = new ParsingSet(WriteSet(folder, classes, index));

        var labels = set.Read(Assert.Single(set.Photos("train"))).Labels;

        Assert.Equal((Label.Scene, Label.Trousers), (labels[5, 5], labels[400, 600]));
    }

    [Theory]
    [InlineData("index,class\n0,null\n7,kilt\n", "photo,split\n0012,train\n", "\"kilt\" is no known class")]
    [InlineData("index,class\n0,null\n", "photo,split\n0012,train\n", "holds 7, which classes.csv lacks")]
    [InlineData("index,class\n0,null\n7,jeans\n", "photo,split\n13,train\n", "no photo named \"13\"")]
    [InlineData("index,class\n0,null\n7,jeans\n", "photo,split\n0012,test\n", "no photo whose split is \"train\"")]
    [InlineData("index,class\n0,null\n7,jeans\n", "photo,split\n0012,train.\n", "split must be one of")]
    public void A_faulty_set_is_refused_with_the_cause(string classes, string index, string cause)
    {
        using var folder = new TestFolder();

        var refusal = Assert.Throws<BadInputException>(() =>
            new ParsingSet(WriteSet(folder, classes, index)) is var set ? set.Read(set.Photos("train")[0]) : null);

        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }

    /// <summary>The sample, with a box around the person labelled 7.</summary>
    private static string WriteSet(
        TestFolder folder, string classes = "index,class\n0,null\n7,jeans\n", string index = "photo,split\n0012,train\n")
    {
        var set = folder.PathOf("set");
        File.Copy(
            Checkout.SamplePhoto, Path.Combine(Directory.CreateDirectory(Path.Combine(set, "photos")).FullName, "0012.jpg"));
        using var labels = Image.LoadPixelData<L8>(
            new Grid<byte>(800, 1200, (x, y) => (byte)(x is > 280 and < 520 && y is > 100 and < 1120 ? 7 : 0)).Cells, 800, 1200);
        labels.SaveAsPng(Path.Combine(Directory.CreateDirectory(Path.Combine(set, "labels")).FullName, "0012.png"));
        File.WriteAllText(Path.Combine(set, "classes.csv"), classes);
        File.WriteAllText(Path.Combine(set, "index.csv"), index);
        return set;
    }

    private sealed class Listener(Action<TrainingProgress> hear) : IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value) => hear(value);
    }
}
