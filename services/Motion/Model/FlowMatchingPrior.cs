using Reenact.Learning;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Samples the next window's latent, given the action and how that window must begin. It is trained by flow matching from noise
/// to latents (Lipman et al., 2023). Its network predicts the flow's endpoint rather than its velocity.
/// </summary>
internal sealed class FlowMatchingPrior : nn.Module
{
    /// <summary>The frames of a window that the one before it has already performed.</summary>
    public static readonly long[] HistoryFrames = [0, 3, 6, 9];

    private const int Width = 384, HistorySize = 96, TimeFrequencies = 4, EulerSteps = 12;

    // In use the history is the model's own imperfect output. Noise up to this size teaches it to steer back.
    private const float MaxHistoryNoise = 0.09f;

    // Dividing the endpoint's error by the time left gives the velocity's error. This bound keeps that weight finite.
    private const float MinTimeLeft = 0.15f;

    // Above 1, both the training times and the Euler steps crowd towards the flow's end.
    private const float TimeExponent = 1.6f;

    // The action and the history's changes are a few small inputs beside the latent's many, so they are amplified.
    private const float ConditionGain = 3;

    private readonly int _actionCount;
    [ComponentName(Name = "historyReader")]
    private readonly ResidualMlp _historyEncoder = new(HistoryFrames.Length * PoseFeatures.Count, Width / 2, 0, HistorySize);
    [ComponentName(Name = "flow")] private readonly ResidualMlp _flow;

    public FlowMatchingPrior(int actionCount) : base(nameof(FlowMatchingPrior))
    {
        _actionCount = actionCount;
        var inputs = WindowAutoencoder.LatentSize + 2 * TimeFrequencies + actionCount + HistorySize + 1;
        _flow = new(inputs, Width, 3, WindowAutoencoder.LatentSize);
        RegisterComponents();
    }

    /// <param name="latents">[batch, latent]</param>
    /// <param name="actions">[batch] indices</param>
    /// <param name="history">[batch, history frames, features]</param>
    /// <param name="hasHistory">[batch, 1]: 0 where the window opens a clip</param>
    public Tensor Loss(Tensor latents, Tensor actions, Tensor history, Tensor hasHistory, Generator random)
    {
        var batch = latents.shape[0];
        var historyNoise = randn(history.shape, generator: random) * (rand([batch, 1, 1], generator: random) * MaxHistoryNoise);
        var time = 1 - rand([batch, 1], generator: random).pow(TimeExponent).to(latents.device);
        var noise = randn(latents.shape, generator: random).to(latents.device);
        var condition = Condition(actions, history + historyNoise.to(latents.device), hasHistory);
        var end = PredictEnd(noise.lerp(latents, time), time, condition);
        return ((end - latents) / (1 - time).clamp_min(MinTimeLeft)).square().mean();
    }

    /// <param name="noise">[batch, latent], standard normal</param>
    /// <param name="history">[history frames, features], or null to open a clip</param>
    /// <returns>[batch, latent]</returns>
    public Tensor Sample(Tensor noise, int action, Tensor? history)
    {
        var (batch, device) = (noise.shape[0], noise.device);
        var condition = Condition(
            tensor(new long[] { action }, device: device),
            history?.unsqueeze(0) ?? zeros([1, HistoryFrames.Length, PoseFeatures.Count], device: device),
            full([1, 1], history is null ? 0f : 1f, device: device)).expand(batch, -1);
        var latents = noise;
        for (var step = 0; step < EulerSteps; step++)
        {
            var (left, leftAfter) = (TimeLeft(step), TimeLeft(step + 1));
            var end = PredictEnd(latents, full([batch, 1], 1 - left, device: device), condition);
            latents = latents.add((end - latents) * (1 - leftAfter / left));
        }

        return WindowAutoencoder.OnSphere(latents);
    }

    /// <summary>
    /// Steps shorten towards the flow's end, which is where latents that lie close together part ways. With even steps, a
    /// wave's phases are averaged into a still hand.
    /// </summary>
    private static float TimeLeft(int step) => MathF.Pow(1 - (float)step / EulerSteps, TimeExponent);

    private Tensor Condition(Tensor actions, Tensor history, Tensor hasHistory)
    {
        // The first frame and the changes from it: a direction of movement would otherwise hide in small differences.
        var first = history.narrow(1, 0, 1);
        var deltas = cat([first, (history.narrow(1, 1, HistoryFrames.Length - 1) - first) * ConditionGain], 1).flatten(1);
        var action = nn.functional.one_hot(actions, _actionCount).@float() * ConditionGain;
        return cat([action, _historyEncoder.call(deltas) * hasHistory, hasHistory], 1);
    }

    private Tensor PredictEnd(Tensor latents, Tensor time, Tensor condition)
    {
        var angles = time * arange(1, TimeFrequencies + 1, device: time.device) * (MathF.PI / 2);
        return _flow.call(cat([latents, angles.sin(), angles.cos(), condition], 1));
    }
}
