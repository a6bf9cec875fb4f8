using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Picks the next window's code, given the action and how that window must begin. It is a flow from noise to codes
/// (Lipman et al., 2023), whose network predicts the flow's end.
/// </summary>
internal sealed class FlowMatchingPrior : nn.Module
{
    /// <summary>The frames of a window that the one before it has already performed.</summary>
    public static readonly long[] HistoryFrames = [0, 3, 6, 9];

    private const int Width = 384, HistorySize = 96, TimeFrequencies = 4, FlowSteps = 12;

    // In use the history is the model's own imperfect output. Noise up to this size teaches it to steer back.
    private const float LargestHistoryNoise = 0.09f;

    // The weight of a miss grows towards the flow's end, as the velocity's does, but only so far.
    private const float LeastTimeLeft = 0.15f;
    private const float Crowding = 1.6f;

    // The action and the history's changes are a few small inputs beside the code's many.
    private const float CueGain = 3;

    private readonly int _actionCount;
    [ComponentName(Name = "historyReader")]
    private readonly ResidualMlp _historyReader = new(HistoryFrames.Length * PoseFeatures.Count, Width / 2, 0, HistorySize);
    [ComponentName(Name = "flow")] private readonly ResidualMlp _flow;

    public FlowMatchingPrior(int actionCount) : base(nameof(FlowMatchingPrior))
    {
        _actionCount = actionCount;
        _flow = new(
            WindowAutoencoder.CodeSize + 2 * TimeFrequencies + actionCount + HistorySize + 1, Width, 3, WindowAutoencoder.CodeSize);
        RegisterComponents();
    }

    /// <param name="codes">[batch, code]</param>
    /// <param name="actions">[batch] indices</param>
    /// <param name="history">[batch, history frames, features]</param>
    /// <param name="hasHistory">[batch, 1]: 0 where the window opens a clip</param>
    public Tensor Loss(Tensor codes, Tensor actions, Tensor history, Tensor hasHistory, Generator random)
    {
        var batch = codes.shape[0];
        var blur = randn(history.shape, generator: random) * (rand([batch, 1, 1], generator: random) * LargestHistoryNoise);
        var time = 1 - rand([batch, 1], generator: random).pow(Crowding).to(codes.device);
        var noise = randn(codes.shape, generator: random).to(codes.device);
        var end = PredictEnd(noise.lerp(codes, time), time, Condition(actions, history + blur.to(codes.device), hasHistory));
        return ((end - codes) / (1 - time).clamp_min(LeastTimeLeft)).square().mean();
    }

    /// <param name="noise">[batch, code], standard normal</param>
    /// <param name="history">[history frames, features], or null to open a clip</param>
    /// <returns>[batch, code]</returns>
    public Tensor Sample(Tensor noise, int action, Tensor? history)
    {
        var (batch, device) = (noise.shape[0], noise.device);
        var condition = Condition(
            tensor(new long[] { action }, device: device),
            history?.unsqueeze(0) ?? zeros([1, HistoryFrames.Length, PoseFeatures.Count], device: device),
            full([1, 1], history is null ? 0f : 1f, device: device)).expand(batch, -1);
        var codes = noise;
        for (var step = 0; step < FlowSteps; step++)
        {
            var (left, leftAfter) = (TimeLeft(step), TimeLeft(step + 1));
            var end = PredictEnd(codes, full([batch, 1], 1 - left, device: device), condition);
            codes = codes.add((end - codes) * (1 - leftAfter / left));
        }

        return WindowAutoencoder.OnSphere(codes);
    }

    /// <summary>
    /// Steps shorten towards the flow's end, which is where codes that lie close together part ways. With even steps, a
    /// wave's phases are averaged into a still hand.
    /// </summary>
    private static float TimeLeft(int step) => MathF.Pow(1 - (float)step / FlowSteps, Crowding);

    private Tensor Condition(Tensor actions, Tensor history, Tensor hasHistory)
    {
        // The first frame and the changes from it: a direction of movement would otherwise hide in small differences.
        var first = history.narrow(1, 0, 1);
        var seen = cat([first, (history.narrow(1, 1, HistoryFrames.Length - 1) - first) * CueGain], 1).flatten(1);
        var action = nn.functional.one_hot(actions, _actionCount).@float() * CueGain;
        return cat([action, _historyReader.call(seen) * hasHistory, hasHistory], 1);
    }

    private Tensor PredictEnd(Tensor codes, Tensor time, Tensor condition)
    {
        var angles = time * arange(1, TimeFrequencies + 1, device: time.device) * (MathF.PI / 2);
        return _flow.call(cat([codes, angles.sin(), angles.cos(), condition], 1));
    }
}
