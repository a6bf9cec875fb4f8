using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Learning;

/// <summary>
/// A U-Net (Ronneberger et al., 2015) for pictures of any size whose sides halve evenly at every level. It pools by
/// averaging and enlarges bilinearly, so that its answer changes little when the picture shifts.
/// </summary>
internal sealed class UNet : nn.Module<Tensor, Tensor>
{
    [ComponentName(Name = "down")] private readonly ModuleList<Sequential> _down = new();
    [ComponentName(Name = "narrow")] private readonly ModuleList<Sequential> _narrow = new();
    [ComponentName(Name = "up")] private readonly ModuleList<Sequential> _up = new();
    [ComponentName(Name = "context")] private readonly Linear _context;
    [ComponentName(Name = "bottleneck")] private readonly Sequential _bottleneck;
    [ComponentName(Name = "exit")] private readonly Conv2d _exit;

    /// <param name="widths">Channels at each level, from the finest.</param>
    /// <param name="codeSize">Of the vector that conditions the bottleneck; 0 for none.</param>
    public UNet(int inputs, int[] widths, int outputs, int codeSize = 0) : base(nameof(UNet))
    {
        _down.Add(Block(inputs, widths[0], 3));
        foreach (var (finer, coarser) in widths.Zip(widths.Skip(1)))
        {
            _down.Add(nn.Sequential(nn.AvgPool2d(2), Block(finer, coarser, 3), Block(coarser, coarser, 3)));
            _narrow.Add(Block(coarser, finer, 1));
            _up.Add(Block(finer, finer, 3));
        }

        _context = nn.Linear(codeSize > 0 ? codeSize : widths[^1], 2 * widths[^1]);
        _bottleneck = Block(widths[^1], widths[^1], 3);
        _exit = nn.Conv2d(widths[0], outputs, 1);
        RegisterComponents();
    }

    /// <summary>
    /// Views [batch, height, width, channels] as [batch, channels, height, width]. The memory stays channels-last.
    /// </summary>
    public static Tensor ChannelsFirst(Tensor pixels) => pixels.permute(0, 3, 1, 2);

    public override Tensor forward(Tensor input) => Run(input, null);

    /// <param name="input">[batch, inputs, height, width]; twice as fast when it comes from <see cref="ChannelsFirst"/>.</param>
    /// <param name="code">[batch, codeSize]</param>
    /// <returns>[batch, outputs, height, width]</returns>
    public Tensor Run(Tensor input, Tensor? code)
    {
        var skips = new Stack<Tensor>([_down[0].call(input)]);
        foreach (var level in _down.Skip(1))
            skips.Push(level.call(skips.Peek()));

        // Feature-wise linear modulation (FiLM) of the bottleneck, by the code or else by the features' global average.
        var state = skips.Pop();
        var film = _context.call(code ?? state.mean([2, 3])).unsqueeze(2).unsqueeze(3).chunk(2, 1);
        state = _bottleneck.call(state * (1 + film[0]) + film[1]);
        for (var level = _up.Count - 1; level >= 0; level--)
        {
            var skip = skips.Pop();
            state = _up[level].call(skip + nn.functional.interpolate(
                _narrow[level].call(state), skip.shape[2..], mode: InterpolationMode.Bilinear, align_corners: false));
        }

        return _exit.call(state);
    }

    private static Sequential Block(int inputs, int outputs, int kernel) => nn.Sequential(
        nn.Conv2d(inputs, outputs, kernel, padding: kernel / 2, bias: false), nn.BatchNorm2d(outputs), nn.ReLU(inplace: true));
}
