using static TorchSharp.torch;

namespace Reenact.Learning;

/// <summary>The exponential moving average (EMA) of a network's weights, kept in a second network of the same shape.</summary>
internal static class Ema
{
    private const int StepsPerUpdate = 10;

    /// <summary>Call at every training step, with gradients off.</summary>
    /// <param name="step">Counted from 0.</param>
    /// <param name="decay">The share of the average that one step keeps.</param>
    public static void Update(nn.Module average, nn.Module online, long step, float decay)
    {
        if (step % StepsPerUpdate != 0)
            return;
        // The decay warms up, so that a short run's average is not dominated by its first weights.
        var kept = MathF.Pow(Math.Min(decay, step / (step + 10f)), StepsPerUpdate);
        foreach (var (averaged, latest) in average.parameters().Zip(online.parameters()))
            averaged.mul_(kept).add_(latest, 1 - kept);
    }
}
