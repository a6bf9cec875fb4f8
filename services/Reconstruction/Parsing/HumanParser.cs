using System.Numerics.Tensors;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Learning;
using Reenact.Perception;
using TorchSharp;

namespace Reenact.Reconstruction;

/// <summary>Runs the parser's network on a crop. Thread-safe.</summary>
internal sealed class HumanParser
{
    /// <summary>A crop's pixels to a cell of its probabilities, each way.</summary>
    public const int Stride = 4;

    private readonly torch.Device _device = TorchRuntime.Start();
    private readonly List<torch.nn.Module> _networks = [];

    /// <param name="weights">One file of weights, or several end to end (an ensemble). The shipped ones by default.</param>
    public HumanParser(Stream? weights = null)
    {
        using var reader = new BinaryReader(weights ?? typeof(HumanParser).Assembly.GetManifestResourceStream("parser.weights")!);
        do
        {
            torch.nn.Module network = reader.ReadHeader(ParserNetwork.FormatName, ParserNetwork.FormatVersion) == 1
                ? new ParserNetworkV1()
                : new ParserNetwork();
            if (_networks.Count > 0 && (network is ParserNetworkV1 || _networks[0] is ParserNetworkV1))
                throw new InvalidDataException("Parser weights of version 1 cannot be joined to others.");
            reader.ReadWeights(network);
            _networks.Add(network.to(_device));
            _networks[^1].eval();
        }
        while (reader.BaseStream.Position < reader.BaseStream.Length);
    }

    /// <returns>The probability of each <see cref="Label"/>, as the mean over the networks and BlazePose's looks.</returns>
    public FeatureMap Parse(PersonCrop crop)
    {
        var views = _networks[0] is ParserNetworkV1 version1
            ? [version1.Parse(crop, _device)]
            : crop.Person.Passes.AsParallel().AsOrdered().Select(look => Parse(crop, look)).ToArray();
        var (width, height) = (crop.Width / Stride + 1, crop.Height / Stride + 1);
        var probabilities = new FeatureMap(width, height, new float[width * height * ParserNetwork.Labels]);
        Parallel.For(0, height, Cores.All, y =>
        {
            Span<float> own = stackalloc float[ParserNetwork.Labels];
            for (var x = 0; x < width; x++)
            {
                foreach (var (map, toMap) in views)
                {
                    var at = toMap(new Vector2(x + 0.5f, y + 0.5f) * Stride);
                    map.Sample(at, own);
                    if (at.X >= 0 && at.Y >= 0 && at.X < map.Width && at.Y < map.Height)
                        TensorPrimitives.MultiplyAdd(own, 1f / views.Length, probabilities[x, y], probabilities[x, y]);
                    else
                        probabilities[x, y][(int)Label.Scene] += 1f / views.Length;
                }
            }
        });
        return probabilities;
    }

    private (FeatureMap Probabilities, Func<Vector2, Vector2> ToMap) Parse(PersonCrop crop, PosePass look)
    {
        TorchRuntime.Start();
        using var scope = torch.NewDisposeScope();
        using var inference = torch.no_grad();
        var input = ParserInput.Of(crop.Photo.Picture, look, crop.Person.Landmarks);
        var view = input.View(
            input.Picture.Width, ParserInput.Side, Matrix3x2.Identity, at => input.Picture[(int)at.X, (int)at.Y].Rgb());
        var batch = ParserNetwork.Batch([view], _device, torch.ScalarType.Float32);
        var ensemble = _networks.Cast<ParserNetwork>().Select(network => network.call(batch).softmax(-1));
        var probabilities = torch.stack(ensemble).mean([0]);
        var values = probabilities.contiguous().cpu().data<float>().ToArray();
        return (
            new((int)probabilities.shape[2], (int)probabilities.shape[1], values),
            pixel => (look.Crop.FromPicture(crop.ToPhoto(pixel)) * ParserInput.Side - new Vector2(input.Left, 0))
                / ParserNetwork.OutputStride);
    }
}
