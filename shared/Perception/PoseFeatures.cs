using Reenact.Contracts;
using static TorchSharp.torch;

namespace Reenact.Perception;

/// <summary>The first layers of the landmark network, as a perceptual measure that gradients pass through.</summary>
internal sealed class PoseFeatures
{
    private const int Layers = 3;

    private readonly TfLiteNetwork network = new(new(File.ReadAllBytes(Installation.Asset("pose_landmarks.tflite"))));

    /// <summary>The mean over layers of the features' L1 distance, as a share of the target's features.</summary>
    /// <param name="picture">[batch, 3, height, width], from 0 to 1, with even sides.</param>
    public Tensor Distance(Tensor picture, Tensor target) => stack(
        network.FirstLayers(picture.permute(0, 2, 3, 1).contiguous(), Layers)
            .Zip(network.FirstLayers(target.permute(0, 2, 3, 1).contiguous(), Layers))
            .Select(pair => nn.functional.l1_loss(pair.First, pair.Second) / (pair.Second.abs().mean() + 1e-6))).mean();
}
