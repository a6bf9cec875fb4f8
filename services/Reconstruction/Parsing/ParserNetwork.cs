using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;
using Reenact.Perception;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Reconstruction;

/// <summary>
/// Human parsing: gives each 2 x 2 pixels of a <see cref="ParserInput"/> a <see cref="Label"/>. It is a U-Net whose encoder
/// also takes BlazePose's frozen features, which know more of people than a few hundred labelled photos can teach.
/// </summary>
internal sealed class ParserNetwork : nn.Module<Tensor[], Tensor>
{
    public const string FormatName = "parser-model";
    public const int FormatVersion = 2;
    public const int Labels = (int)Label.Carried + 1;

    /// <summary>In pixels. An input's sides are multiples of the coarsest level's.</summary>
    public const int OutputStride = 2, CoarsestStride = 32;

    // The channels at each level, from the finest.
    private static readonly int[] Widths = [16, 32, 64, 96, 128];

    [ComponentName(Name = "halve")] private readonly ModuleList<Sequential> _halve = new();
    [ComponentName(Name = "down")] private readonly ModuleList<Sequential> _down = new();
    [ComponentName(Name = "narrow")] private readonly ModuleList<Sequential> _narrow = new();
    [ComponentName(Name = "up")] private readonly ModuleList<Sequential> _up = new();
    [ComponentName(Name = "lateral")] private readonly ModuleList<Sequential> _lateral = new();
    [ComponentName(Name = "context")] private readonly Sequential _context;
    [ComponentName(Name = "film")] private readonly ModuleList<Linear> _film = new();
    [ComponentName(Name = "exit")] private readonly MixedPrecisionConv2d _exit = new(nn.Conv2d(Widths[0], Labels, 1));

    public ParserNetwork() : base(nameof(ParserNetwork))
    {
        foreach (var (finer, width) in Widths.Prepend(ParserInput.PixelChannels).Zip(Widths))
        {
            // An even kernel keeps each cell's centre at the centre of its pixels.
            _halve.Add(Block(finer, width, kernel: width == Widths[0] ? 4 : 2, stride: 2));
            _down.Add(width == Widths[0] ? nn.Sequential(nn.Identity()) : Block(width, width, 3));
        }

        foreach (var (finer, coarser) in Widths.Zip(Widths.Skip(1)))
        {
            _narrow.Add(Block(coarser, finer, 1));
            _up.Add(Block(finer, finer, 3));
            _film.Add(nn.Linear(Widths[^1], 2 * finer));
        }

        foreach (var (_, side, channels) in LandmarkNetwork.Taps)
            _lateral.Add(nn.Sequential(nn.BatchNorm2d(channels), Block(channels, Widths[LevelFor(side)], 1)));
        _context = nn.Sequential(nn.Linear(Widths[^1], Widths[^1]), nn.ReLU());
        RegisterComponents();
    }

    /// <summary>The pixels to a cell of the level that takes features of this size.</summary>
    public static int StrideFor(int side) => Math.Min(ParserInput.Side / side, CoarsestStride);

    /// <summary>Several views of one size as a batch: for each input, [batch, height, width, channels].</summary>
    public static Tensor[] Batch(IReadOnlyList<FeatureMap[]> views, Device device, ScalarType type) =>
    [
        .. views[0].Select((map, input) =>
            stack(views.Select(view => tensor(view[input].Values, [map.Height, map.Width, map.Channels]).to(type))).to(device)),
    ];

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.WriteWeights(this);
    }

    /// <returns>[batch, height / 2, width / 2, labels], as logits.</returns>
    public override Tensor forward(Tensor[] inputs)
    {
        // Turns the mask's channel, from -1 to 1, into a weight that is never quite 0.
        const double MaskOffset = 1.01;
        var (state, skips) = (UNet.ChannelsFirst(inputs[0]), new Stack<Tensor>());
        for (var level = 0; level < Widths.Length; level++)
        {
            state = _halve[level].call(state);
            foreach (var (tap, _) in LandmarkNetwork.Taps.Index().Where(tap => LevelFor(tap.Item.Side) == level))
                state += _lateral[tap].call(UNet.ChannelsFirst(inputs[1 + tap]));
            skips.Push(state = _down[level].call(state));
        }

        // Feature-wise linear modulation (FiLM): what holds for the whole outfit, such as that it is a dress,
        // scales and shifts every level.
        var onPerson = nn.functional.avg_pool2d(
            UNet.ChannelsFirst(inputs[0].narrow(3, 3, 1)).@float() + MaskOffset, CoarsestStride);
        var outfit = _context.call((skips.Pop() * onPerson).sum([2, 3]) / onPerson.sum([2, 3]));
        for (var level = _up.Count - 1; level >= 0; level--)
        {
            var (skip, change) = (skips.Pop(), _film[level].call(outfit).to(state.dtype).unsqueeze(2).unsqueeze(3).chunk(2, 1));
            state = _narrow[level].call(state) * (1 + change[0].tanh()) + change[1];
            state = _up[level].call(
                skip + nn.functional.interpolate(state, skip.shape[2..], mode: InterpolationMode.Bilinear, align_corners: false));
        }

        return _exit.call(state).permute(0, 2, 3, 1).@float();
    }

    private static int LevelFor(int side) => int.Log2(StrideFor(side) / OutputStride);

    private static Sequential Block(int inputs, int outputs, int kernel, int stride = 1) => nn.Sequential(
        new MixedPrecisionConv2d(nn.Conv2d(inputs, outputs, kernel, stride, padding: (kernel - stride) / 2, bias: false)),
        nn.BatchNorm2d(outputs), nn.ReLU(inplace: true));
}
