using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;
using static TorchSharp.torch;

namespace Reenact.Reconstruction;

/// <summary>Gives each cell of a <see cref="ParserInput"/> a <see cref="Label"/>.</summary>
internal sealed class ParserNetwork : nn.Module<Tensor, Tensor>
{
    public const int Labels = (int)Label.Shoe + 1;

    /// <summary>An input's sides are multiples of this.</summary>
    public const int Stride = 16;

    private const string FormatName = "parser-model";
    private const int FormatVersion = 1;

    // Blocks of 2 x 2 cells travel as channels, which costs far less than a level at full size.
    private readonly UNet network = new(4 * ParserInput.Channels, [32, 48, 64, 96], 4 * Labels);

    public ParserNetwork() : base(nameof(ParserNetwork)) => RegisterComponents();

    public static ParserNetwork Read(Stream stream)
    {
        using var reader = new BinaryReader(stream);
        reader.ReadHeader(FormatName, FormatVersion);
        var parser = new ParserNetwork();
        reader.ReadWeights(parser);
        parser.eval();
        return parser;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.WriteWeights(this);
    }

    /// <param name="input">[batch, height, width, channels], as bytes.</param>
    /// <returns>[batch, height, width, labels], as logits.</returns>
    public override Tensor forward(Tensor input)
    {
        var (batch, rows, columns) = (input.shape[0], input.shape[1] / 2, input.shape[2] / 2);
        var blocks = input.reshape(batch, rows, 2, columns, -1).transpose(2, 3).reshape(batch, rows, columns, -1);
        return network
            .call(UNet.Planes(blocks.to(ScalarType.Float32).div_(128).sub_(0.7f)))
            .permute(0, 2, 3, 1)
            .reshape(batch, rows, columns, 2, -1)
            .transpose(2, 3)
            .reshape(batch, 2 * rows, 2 * columns, Labels);
    }
}
