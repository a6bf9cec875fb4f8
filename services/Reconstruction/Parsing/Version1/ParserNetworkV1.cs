using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Learning;
using Reenact.Perception;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Reconstruction;

/// <summary>Version 1 of the parser's network, which labels a <see cref="ParserInputV1"/>. Stored weights need it.</summary>
internal sealed class ParserNetworkV1 : nn.Module<Tensor, Tensor>
{
    /// <summary>Of its training examples, in cells.</summary>
    public const int Width = 112, Height = 208;

    /// <summary>What its outputs mean. It tells bare arms from other skin, and sleeves from tops.</summary>
    public static readonly Label[] Meanings =
    [
        Label.Scene, Label.Hair, Label.Skin, Label.Skin, Label.Top, Label.Top, Label.Trousers, Label.Skirt, Label.Outer,
        Label.Shoe,
    ];

    // The channels at each level of the U-Net.
    private static readonly int[] Widths = [32, 48, 64, 96];

    // Blocks of 2 x 2 cells travel as channels (space-to-depth).
    [ComponentName(Name = "network")]
    private readonly UNet _network = new(4 * ParserInputV1.Channels, Widths, 4 * Meanings.Length);

    public ParserNetworkV1() : base(nameof(ParserNetworkV1)) => RegisterComponents();

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(ParserNetwork.FormatName, 1);
        writer.WriteWeights(this);
    }

    public (FeatureMap Probabilities, Func<Vector2, Vector2> ToMap) Parse(PersonCrop crop, Device device)
    {
        const float PixelsPerCell = PersonCrop.PixelsPerMetre / ParserInputV1.CellsPerMetre;

        // The input's sides are multiples of this, so that they halve evenly at every level.
        const int Block = 16;
        Grid<T> Cells<T>(Func<Vector2, T> at) => new(
            (int)(crop.Width / PixelsPerCell / Block + 1) * Block, (int)(crop.Height / PixelsPerCell / Block + 1) * Block,
            (x, y) => at(new Vector2(x + 0.5f, y + 0.5f) * PixelsPerCell));
        var colours = Cells(crop.Colours.Sample);
        var input = ParserInputV1.Of(
            colours, Cells(pixel => crop.MaskLogit(pixel) > 0 ? 1f : 0),
            Array.ConvertAll(crop.Landmarks, landmark => landmark.Position / PixelsPerCell));
        TorchRuntime.Start();
        using var scope = NewDisposeScope();
        using var inference = no_grad();
        var meanings = nn.functional.one_hot(tensor(Array.ConvertAll(Meanings, label => (long)label)), ParserNetwork.Labels);
        var probabilities = call(tensor(input, [1, colours.Height, colours.Width, ParserInputV1.Channels], device: device))
            .softmax(-1).cpu().matmul(meanings.@float());
        return (new(colours.Width, colours.Height, probabilities.data<float>().ToArray()), pixel => pixel / PixelsPerCell);
    }

    /// <param name="input">[batch, height, width, channels], as bytes.</param>
    /// <returns>[batch, height, width, labels], as logits.</returns>
    public override Tensor forward(Tensor input)
    {
        // Brings bytes to about -1 to 1.
        const int Scale = 128;
        const float Centre = 0.7f;
        var (batch, rows, columns) = (input.shape[0], input.shape[1] / 2, input.shape[2] / 2);
        var blocks = input.reshape(batch, rows, 2, columns, -1).transpose(2, 3).reshape(batch, rows, columns, -1);
        return _network.call(UNet.ChannelsFirst(blocks.to(ScalarType.Float32).div_(Scale).sub_(Centre))).permute(0, 2, 3, 1)
            .reshape(batch, rows, columns, 2, -1).transpose(2, 3).reshape(batch, 2 * rows, 2 * columns, -1);
    }
}
