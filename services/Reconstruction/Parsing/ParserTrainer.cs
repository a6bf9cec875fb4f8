using Reenact.Body;
using Reenact.Figures;
using Reenact.Learning;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Reconstruction;

/// <summary>Trains the parser on invented figures. An interrupted run resumes from the files beside its output.</summary>
internal static class ParserTrainer
{
    public const int UsualFigures = 1600, UsualSteps = 5000;

    private const int Batch = 6, PosesEach = 2;
    private const int Cells = ParserExample.Width * ParserExample.Height;
    private const int ExampleBytes = Cells * (ParserInput.Channels + 1);

    public static void Train(
        FigureTraining run, Wardrobe wardrobe, IProgress<TrainingProgress> progress, CancellationToken cancel)
    {
        var figures = run.Examples("parser", seed => Examples(wardrobe, new(seed)), progress, cancel);

        var device = TorchRuntime.Start();
        using var network = new ParserNetwork();
        network.Initialise(run.Seed);
        network.to(device);
        // Most cells are scenery, and the smallest labels matter most.
        using var worth = tensor(
            Array.ConvertAll(Enum.GetValues<Label>(), label => label switch
            {
                Label.Scene => 0.5f,
                Label.Hair or Label.BareArm => 1.6f,
                _ => 1f,
            }),
            device: device);
        Tensor Loss(Generator random)
        {
            var picks = randint(run.Figures * PosesEach * 2, [Batch], generator: random).data<long>().ToArray();
            var examples = Array.ConvertAll(picks, pick =>
                Load(figures[(int)pick / 2 / PosesEach], (int)pick / 2 % PosesEach, pick % 2 == 1));
            var logits = network.call(stack(examples.Select(example => example.Input)).to(device));
            var truth = stack(examples.Select(example => example.Labels)).to(ScalarType.Int64, device);
            return nn.functional.cross_entropy(logits.reshape(-1, ParserNetwork.Labels), truth.flatten(), worth);
        }

        run.Train("parser", loop => loop.Run(network, Loss, progress, cancel), network.Write);
    }

    private static byte[] Examples(Wardrobe wardrobe, Random random)
    {
        var figure = Outfitter.Invent(wardrobe, random);
        return
        [
            .. Enumerable
                .Range(0, PosesEach)
                .Select(_ => ParserExample.Of(figure, random))
                .SelectMany(example =>
                    ParserInput
                        .Of(example.Colours, example.Matte, example.Landmarks)
                        .Concat(example.Labels.Cells.Select(label => (byte)label))),
        ];
    }

    private static (Tensor Input, Tensor Labels) Load(byte[] figure, int pose, bool mirrored)
    {
        var bytes = tensor(figure).narrow(0, pose * ExampleBytes, ExampleBytes).split([ExampleBytes - Cells, Cells]);
        var (input, labels) = (
            bytes[0].reshape(ParserExample.Height, ParserExample.Width, -1), bytes[1].reshape(ParserExample.Height, -1));
        return mirrored ? (input.flip(1), labels.flip(1)) : (input, labels);
    }
}
