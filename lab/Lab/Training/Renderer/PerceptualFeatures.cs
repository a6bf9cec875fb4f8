using Reenact.Contracts;
using Reenact.Perception;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>The first layers of the landmark network, as a differentiable perceptual loss.</summary>
internal sealed class PerceptualFeatures
{
    private const int Layers = 3;

    private readonly TfLiteNetwork _network = new(new(File.ReadAllBytes(Installation.Asset("pose_landmarks.tflite"))));

    /// <summary>The mean over layers of the features' L1 distance, as a share of the target's features.</summary>
    /// <param name="picture">[batch, 3, height, width], from 0 to 1, with even sides.</param>
    public Tensor Distance(Tensor picture, Tensor target) => stack(
        _network.FirstLayers(picture.permute(0, 2, 3, 1).contiguous(), Layers)
            .Zip(_network.FirstLayers(target.permute(0, 2, 3, 1).contiguous(), Layers))
            .Select(pair => nn.functional.l1_loss(pair.First, pair.Second) / (pair.Second.abs().mean() + 1e-6))).mean();
}
